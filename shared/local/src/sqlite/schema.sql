CREATE TABLE items (
    kind       TEXT    NOT NULL, -- conversations, tickets or bookings
    partition  TEXT    NOT NULL,
    sort       TEXT    NOT NULL,
    version    INTEGER NOT NULL, -- the bits of an unsigned number
    format     INTEGER NOT NULL,
    expires_at INTEGER,          -- seconds since 1970
    signal     TEXT,             -- JSON
    body       TEXT    NOT NULL, -- JSON; last, so that a long one is not read to reach the rest
    PRIMARY KEY (kind, partition, sort)
) STRICT;

-- Both are partial, so finding what is owed or expired does not depend on how much is stored.
CREATE INDEX owed ON items (kind, partition, sort) WHERE signal IS NOT NULL;
CREATE INDEX expiring ON items (expires_at) WHERE expires_at IS NOT NULL;
