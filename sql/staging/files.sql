-- Schema raw holds each file's typed rows, so that an unchanged file is not parsed again.
create schema if not exists raw;

-- Grain: one row per input and file.
create table if not exists raw.files (
    file_id integer,
    input varchar,
    file varchar,
    sha256 varchar,
    stamp varchar,
    recipe varchar,
    rows bigint,
    reading varchar,
    parsed_this_run boolean
);
