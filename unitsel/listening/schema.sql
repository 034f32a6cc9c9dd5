-- Format 2. Format 1 lacks `parameters` and `section`, and gets them when a listener starts.
-- Times are seconds since 1970, UTC.
CREATE TABLE experiment (
    name TEXT PRIMARY KEY,  -- settings, design or stimuli; with a number for a later section
    value TEXT NOT NULL     -- JSON
);
CREATE TABLE listeners (
    id INTEGER PRIMARY KEY,
    token TEXT NOT NULL UNIQUE,  -- SHA-256 of the secret that the listener's browser keeps
    label TEXT NOT NULL,
    page TEXT NOT NULL,          -- the language of the consent text
    square_row INTEGER NOT NULL,
    consented REAL NOT NULL,
    parameters TEXT NOT NULL DEFAULT '{}'  -- JSON: those of the link
);
CREATE TABLE trials (
    listener INTEGER NOT NULL REFERENCES listeners,
    position INTEGER NOT NULL,   -- from 0
    role TEXT NOT NULL,          -- practice, test, check, headphones, questionnaire or break
    item TEXT NOT NULL,
    text TEXT NOT NULL,
    level TEXT NOT NULL,
    systems TEXT NOT NULL,       -- JSON: as presented
    expected TEXT NOT NULL,
    audio TEXT NOT NULL,         -- JSON: file names
    plays TEXT NOT NULL,         -- JSON: how often each was heard to its end
    answer TEXT,                 -- several numbers have spaces between them
    seconds REAL,                -- from showing the trial to answering it
    answered REAL,
    section INTEGER NOT NULL DEFAULT 0,
    PRIMARY KEY (listener, position)
);
