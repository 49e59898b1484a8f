-- A row outlives its title, so it names none by key. Its amounts are sums of what the viewer has reported.
create table viewing (
    id                uuid             primary key,
    title             text collate "C" not null,
    kind              text             not null,
    session           text             not null,
    started_at        timestamptz      not null,
    last_seen_at      timestamptz      not null,
    startup_millis    integer,
    mode              text,
    estimated_peers   integer,
    watched           bigint           not null,
    stalled           bigint           not null,
    stalls            bigint           not null,
    parts             bigint           not null,
    late_parts        bigint           not null,
    origin_bytes      bigint           not null,
    peer_bytes        bigint           not null,
    uploaded_bytes    bigint           not null,
    queries_sent      bigint           not null,
    queries_answered  bigint           not null,
    missing_requests  bigint           not null,
    missing_pieces    bigint           not null,
    missing_referrals bigint           not null,
    missing_waits     bigint           not null,
    -- The last batch that was added, so that one which is sent again after a lost answer counts once.
    batch             uuid             not null
) with (fillfactor = 80);

comment on column viewing.watched is 'In milliseconds';
comment on column viewing.stalled is 'In milliseconds';

-- No index has a column that reports change, so their updates touch the row alone.
create index viewing_by_start on viewing (started_at, id);
create index viewing_by_title on viewing (title, started_at, id);
