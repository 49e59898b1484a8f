-- One row. The id names this deployment's keys in Redis, and the secret signs the UDP trackers' connection ids.
create table deployment (
    id     uuid not null,
    secret text not null
);

insert into deployment values (gen_random_uuid(), gen_random_uuid()::text || gen_random_uuid()::text);

-- An upload whose bytes are in a bucket, so that any server can go on with it. One that has become a title stays for a
-- while with that title's key, for a sender who has missed the answer.
create table upload (
    id         uuid        primary key,
    title      text        not null,
    layout     text        not null,
    request    bytea       not null,
    bytes      bigint      not null,
    ticket     uuid        not null unique,
    length     bigint      not null default 0,
    crc32c     bigint      not null default 0,
    parts      text[]      not null default '{}',
    published  uuid,
    busy_until timestamptz not null
);
