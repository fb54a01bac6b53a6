-- How OctoPrint's clients tell printers apart.
ALTER TABLE printers ADD COLUMN uuid TEXT NOT NULL DEFAULT '';
UPDATE printers SET uuid = lower(hex(randomblob(16)));

-- The history's figures, which must be read without an analysis and outlive a printer.
ALTER TABLE jobs ADD COLUMN printer_name TEXT NOT NULL DEFAULT '';
ALTER TABLE jobs ADD COLUMN filament_mm REAL NOT NULL DEFAULT 0;
UPDATE jobs SET printer_name = coalesce((SELECT name FROM printers WHERE id = jobs.printer), ''),
                filament_mm = progress * coalesce(json_extract(analysis, '$.filamentMm'), 0);
CREATE INDEX history ON jobs (finished_at, printer, state, started_at, filament_mm)
    WHERE finished_at IS NOT NULL;

-- Of a job that came as ready G-code: the name of its content in contents/.
ALTER TABLE jobs ADD COLUMN content TEXT NOT NULL DEFAULT '';
CREATE INDEX prints_of_content ON jobs (content, finished_at, state, started_at) WHERE content != '';

-- The library. A path is names joined by slashes, and never touches the disk.
CREATE TABLE files (
    id          INTEGER PRIMARY KEY AUTOINCREMENT,
    path        TEXT NOT NULL UNIQUE,
    -- Empty for a folder.
    content     TEXT NOT NULL,
    size        INTEGER NOT NULL,
    modified_at INTEGER NOT NULL,
    -- JSON, or null until it has been read.
    analysis    TEXT NOT NULL
) STRICT;

CREATE INDEX files_by_content ON files (content);

ALTER TABLE api_keys ADD COLUMN last_used_at INTEGER;

CREATE TABLE audit (
    id      INTEGER PRIMARY KEY AUTOINCREMENT,
    at      INTEGER NOT NULL,
    -- The name of a user or a key, which outlives them.
    actor   TEXT NOT NULL,
    by_key  INTEGER NOT NULL,
    address TEXT NOT NULL,
    -- An operation's name.
    action  TEXT NOT NULL,
    -- JSON: its arguments, less secrets and files.
    details TEXT NOT NULL
) STRICT;

-- Choices that belong to the whole server.
CREATE TABLE choices (
    name  TEXT PRIMARY KEY,
    value INTEGER NOT NULL
) STRICT;
