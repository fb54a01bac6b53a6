# Writes a source file that holds other files, for server/store/embedded.h.
# Each argument after `output` is NAME=PATH.
function(embed_files output)
    set(blobs "")
    set(rows "")
    set(paths "")
    foreach(pair IN LISTS ARGN)
        string(REGEX MATCH "^([^=]+)=(.+)$" unused "${pair}")
        set(name "${CMAKE_MATCH_1}")
        set(path "${CMAKE_MATCH_2}")
        string(MAKE_C_IDENTIFIER "embedded_${name}" symbol)
        string(APPEND blobs
            "asm(R\"(\n.pushsection .rodata\n${symbol}: .incbin \"${path}\"\n"
            "${symbol}_end:\n.popsection\n)\");\n"
            "extern \"C\" const char ${symbol}[], ${symbol}_end[];\n")
        string(APPEND rows "        {\"${name}\", {${symbol}, ${symbol}_end}},\n")
        list(APPEND paths "${path}")
    endforeach()
    configure_file(${CMAKE_CURRENT_FUNCTION_LIST_DIR}/embedded_files.cpp.in ${output} @ONLY)
    set_source_files_properties(${output} PROPERTIES OBJECT_DEPENDS "${paths}")
endfunction()
