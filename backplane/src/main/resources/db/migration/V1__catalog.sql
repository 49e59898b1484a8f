-- A row exists only while all of its title's bytes are in the media store.
create table title (
    id              text collate "C" primary key,
    info_hash       bytea       not null unique check (length(info_hash) = 20),
    revision        text        not null,
    storage_key     uuid        not null unique,
    entry           text        not null,
    bytes           bigint      not null,
    files           integer     not null,
    pieces          integer     not null,
    piece_length    integer     not null,
    duration_millis integer     not null,
    published_at    timestamptz not null default now()
);

-- One row that counts changes, so that a service can tell cheaply whether its copy of the list is stale.
create table catalog_version (
    version bigint not null
);

insert into catalog_version values (0);

create function count_catalog_change() returns trigger language plpgsql as $$
begin
    update catalog_version set version = version + 1;
    return null;
end
$$;

create trigger title_changed after insert or update or delete on title
    for each row execute function count_catalog_change();
