-- Both are shown in the order of their ids.
CREATE TABLE macros (
    id       INTEGER PRIMARY KEY,
    name     TEXT NOT NULL,
    -- One to a line.
    commands TEXT NOT NULL,
    -- NULL for every printer.
    printer  INTEGER REFERENCES printers (id) ON DELETE CASCADE
) STRICT;

CREATE TABLE presets (
    id     INTEGER PRIMARY KEY,
    name   TEXT NOT NULL,
    nozzle REAL NOT NULL,
    bed    REAL NOT NULL
) STRICT;

INSERT INTO macros (name, commands) VALUES ('Motors off', 'M84');
INSERT INTO presets (name, nozzle, bed) VALUES ('PLA', 205, 60), ('PETG', 235, 80), ('ABS', 245, 100);
