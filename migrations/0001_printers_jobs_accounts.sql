-- Times are seconds since 1970. Lengths are mm, temperatures °C.
-- AUTOINCREMENT keeps an id from ever naming a second thing.

CREATE TABLE printers (
    id              INTEGER PRIMARY KEY AUTOINCREMENT,
    name            TEXT NOT NULL,
    port            TEXT NOT NULL,
    baud            INTEGER NOT NULL,
    bed_x           REAL NOT NULL,
    bed_y           REAL NOT NULL,
    bed_z           REAL NOT NULL,
    max_nozzle_temp REAL NOT NULL,
    max_bed_temp    REAL NOT NULL,
    sending         TEXT NOT NULL,
    bed_clear       INTEGER NOT NULL,
    -- Set while a job may have left heaters on, so that a restart knows to turn them off.
    needs_cooling   INTEGER NOT NULL
) STRICT;

CREATE TABLE jobs (
    id            INTEGER PRIMARY KEY AUTOINCREMENT,
    name          TEXT NOT NULL,
    state         TEXT NOT NULL,
    -- The printer that was asked for. NULL means any that fits.
    bound_printer INTEGER REFERENCES printers (id) ON DELETE SET NULL,
    -- The printer that took it.
    printer       INTEGER REFERENCES printers (id) ON DELETE SET NULL,
    -- Its files are in jobs/<folder>/.
    folder        TEXT NOT NULL UNIQUE,
    -- Empty for ready G-code.
    generator     TEXT NOT NULL,
    -- JSON: the uploaded name of each input file, by role.
    input_names   TEXT NOT NULL,
    -- JSON or null: the bed and limits that a generated job was made for.
    made_for      TEXT NOT NULL,
    -- JSON, or null until the job is prepared.
    analysis      TEXT NOT NULL,
    overridden    INTEGER NOT NULL,
    progress      REAL NOT NULL,
    error         TEXT NOT NULL,
    created_at    INTEGER NOT NULL,
    started_at    INTEGER,
    finished_at   INTEGER
) STRICT;

CREATE INDEX unfinished_jobs ON jobs (id) WHERE finished_at IS NULL;

CREATE TABLE users (
    id            INTEGER PRIMARY KEY AUTOINCREMENT,
    name          TEXT NOT NULL UNIQUE COLLATE NOCASE,
    role          TEXT NOT NULL,
    -- Argon2id, in libsodium's string form.
    password_hash TEXT NOT NULL,
    created_at    INTEGER NOT NULL
) STRICT;

-- Sessions and keys are kept only as BLAKE2b hashes.
CREATE TABLE sessions (
    token_hash TEXT PRIMARY KEY,
    user       INTEGER NOT NULL REFERENCES users (id) ON DELETE CASCADE,
    expires_at INTEGER NOT NULL
) STRICT;

CREATE TABLE api_keys (
    id         INTEGER PRIMARY KEY AUTOINCREMENT,
    name       TEXT NOT NULL,
    role       TEXT NOT NULL,
    key_hash   TEXT NOT NULL UNIQUE,
    created_at INTEGER NOT NULL
) STRICT;
