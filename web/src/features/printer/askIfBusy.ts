import type { Printer } from "../../api/types";
import { askToConfirm, type Question } from "../../ui/dialogs";

/** What is harmless on an idle printer takes one press there, and two where it could ruin a job. */
export async function askIfBusy(printer: Printer, question: Question): Promise<void> {
    if (printer.job === null && printer.card === null) {
        await question.onConfirm();
    } else {
        askToConfirm(question);
    }
}
