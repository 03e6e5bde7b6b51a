-- A date is a period [first day, end day), in days from 1970, or a plain period number.
-- `clock` is a product's own way of counting time: see `warranty/clock.py`.
create or replace temp macro date_of(day) as
    case when not getvariable('is_numbered') then date '1970-01-01' + day::integer end;

create or replace temp macro number_of(day) as case when getvariable('is_numbered') then day end;

create or replace temp macro period_text(day) as coalesce(date_of(day)::varchar, 'period ' || day);

create or replace temp macro month_of(day) as
    (year(date '1970-01-01' + day::integer) * 12 + month(date '1970-01-01' + day::integer) - 1)::integer;

-- Ages count in ticks: calendar months if dates are months or coarser, else days. A stray finer
-- date then stands for its month.
create or replace temp macro tick(day, clock) as
    case when clock.counts_months then month_of(day) else day end;

create or replace temp macro tick_after(end_day, clock) as tick(end_day - 1, clock) + 1;

-- Units start in the middle of their period, or of the part of it that has passed.
create or replace temp macro middle_tick(first_day, end_day, clock) as
    (tick(first_day, clock) + least(tick_after(end_day, clock), clock.end_tick)) / 2;

-- Rounded to nine places, so that equal ages compare as equal.
create or replace temp macro as_age(ticks, clock) as round(ticks / clock.ticks_per_unit * 1e9) / 1e9;

-- The age that units which started at one tick are known to have reached by another.
create or replace temp macro age_reached(start_tick, end_tick, clock) as
    as_age(greatest(end_tick - start_tick - clock.start_shift, 0), clock);

create temp type if not exists period_kind as enum ('day', 'week', 'month', 'quarter', 'year');

create or replace temp macro months_in(kind) as
    case kind when 'month'::period_kind then 1 when 'quarter'::period_kind then 3 else 12 end;

-- The number of the day, week, month, quarter or year that holds a date's middle.
create or replace temp macro numbered(first_day, end_day, kind) as
    case kind
        when 'day'::period_kind then first_day
        when 'week'::period_kind then floor(((first_day + end_day) // 2 + 3) / 7)::integer
        else month_of((first_day + end_day) // 2) // months_in(kind)
    end;

-- Lags and delays are counted in steps, the coarsest resolution among a product's dates.
create or replace temp macro step_of(first_day, end_day, clock) as
    numbered(first_day, end_day, clock.step);

-- Cohorts are compared by periods, which are steps, but months where steps are single days.
create or replace temp macro period_of(first_day, end_day, clock) as
    numbered(first_day, end_day, clock.period_kind);

-- A claim's dates as one value, in which missing ones compare as equal.
create or replace temp macro stated_dates(produced_from, produced_to, sold_from, sold_to, failed_from, failed_to) as
    [produced_from, produced_to, sold_from, sold_to, failed_from, failed_to];
