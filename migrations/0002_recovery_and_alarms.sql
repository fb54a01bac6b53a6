-- JSON: timeouts in seconds, and the text of each script. What is absent has its default.
ALTER TABLE printers ADD COLUMN options TEXT NOT NULL DEFAULT '{}';

-- Set once a job has been interrupted: the last line sent (0 if unknown), and the nozzle's height.
ALTER TABLE jobs ADD COLUMN stopped_line INTEGER;
ALTER TABLE jobs ADD COLUMN stopped_z REAL;

-- Kept until a person clears them.
CREATE TABLE alarms (
    id        INTEGER PRIMARY KEY AUTOINCREMENT,
    printer   INTEGER NOT NULL REFERENCES printers (id) ON DELETE CASCADE,
    kind      TEXT NOT NULL,
    message   TEXT NOT NULL,
    raised_at INTEGER NOT NULL
) STRICT;
