CREATE TABLE webhooks (
    id     INTEGER PRIMARY KEY AUTOINCREMENT,
    url    TEXT NOT NULL,
    -- JSON: the names of the events that it gets.
    events TEXT NOT NULL,
    -- What its calls are signed with. Empty for none.
    secret TEXT NOT NULL
) STRICT;

-- Calls that a webhook's receiver has not taken yet.
CREATE TABLE deliveries (
    id         INTEGER PRIMARY KEY AUTOINCREMENT,
    webhook    INTEGER NOT NULL REFERENCES webhooks (id) ON DELETE CASCADE,
    body       TEXT NOT NULL,
    created_at INTEGER NOT NULL
) STRICT;

CREATE INDEX deliveries_by_webhook ON deliveries (webhook, id);

-- It has one row, or none.
CREATE TABLE mqtt (
    id        INTEGER PRIMARY KEY CHECK (id = 1),
    url       TEXT NOT NULL,
    username  TEXT NOT NULL,
    password  TEXT NOT NULL,
    prefix    TEXT NOT NULL,
    discovery INTEGER NOT NULL
) STRICT;
