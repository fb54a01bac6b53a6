CREATE TABLE recipes (
    id         INTEGER PRIMARY KEY AUTOINCREMENT,
    hash       TEXT NOT NULL UNIQUE,
    -- The hash of the version before it, which need not be here. Empty for a first one.
    parent     TEXT NOT NULL,
    -- JSON: the document without its profile, its model and its code.
    summary    TEXT NOT NULL,
    document   TEXT NOT NULL,
    created_at INTEGER NOT NULL
) STRICT;

CREATE INDEX recipes_by_parent ON recipes (parent);

-- A row's id is its recipe's.
CREATE VIRTUAL TABLE recipe_words USING fts5 (title, rest, tokenize = 'unicode61 remove_diacritics 2');
