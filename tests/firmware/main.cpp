#include <exception>
#include <filesystem>
#include <iostream>
#include <string>
#include <vector>

#include "tests/firmware/board.h"

int main(int argc, char** argv) {
    const std::vector<std::string> arguments(argv + 1, argv + argc);
    if (arguments.size() != 3 && arguments.size() != 4) {
        std::cerr << "Usage: emulated_board IMAGE.hex BOARD FOLDER [CARD.img]\n";
        return 2;
    }
    try {
        const emulator::Printer printer = emulator::findPrinter(arguments[1]);
        const std::string card = arguments.size() == 4 ? arguments[3] : "";
        std::filesystem::create_directories(arguments[2]);
        emulator::Board board(printer, arguments[0], arguments[2], card);
        std::cout << "Running at " << printer.baud << " baud" << std::endl;
        board.run();
    } catch (const std::exception& error) {
        std::cerr << error.what() << '\n';
        return 1;
    }
}
