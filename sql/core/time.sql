-- Time. A date is a period [first day, end day), in days from 1970, or a plain period number.

create or replace temp macro date_of(day) as
    case when not getvariable('is_numbered') then date '1970-01-01' + day::integer end;

create or replace temp macro number_of(day) as case when getvariable('is_numbered') then day end;

create or replace temp macro month_of(day) as
    (year(date_of(day)) * 12 + month(date_of(day)) - 1)::integer;

-- Ages count in ticks: calendar months if dates are months or coarser, else days. A stray finer
-- date then stands for its month.
create or replace temp macro tick(day) as
    case when getvariable('counts_months') then month_of(day) else day end;

create or replace temp macro tick_after(end_day) as tick(end_day - 1) + 1;

-- Several times faster than round(x, 9).
create or replace temp macro nine_places(x) as round(x * 1e9) / 1e9;

create or replace temp macro as_age(ticks) as nine_places(ticks / getvariable('ticks_per_unit'));

-- The number of the day, week, month, quarter or year that holds a period's middle.
create or replace temp macro period_of(first_day, end_day, kind) as
    case kind
        when 'day' then first_day
        when 'week' then floor(((first_day + end_day) // 2 + 3) / 7)::integer
        when 'month' then month_of((first_day + end_day) // 2)
        when 'quarter' then month_of((first_day + end_day) // 2) // 3
        when 'year' then month_of((first_day + end_day) // 2) // 12
    end;

-- Lags and delays are counted in steps, the coarsest resolution among the dates; alerts in
-- buckets, which are steps but never single days.
create or replace temp macro step_of(first_day, end_day) as
    period_of(first_day, end_day, getvariable('step'));

create or replace temp macro bucket_of(first_day, end_day) as
    period_of(first_day, end_day, getvariable('bucket'));

-- Units start in the middle of their period, or of the part of it that has passed.
create or replace temp macro middle_tick(first_day, end_day) as
    (tick(first_day) + least(tick_after(end_day), getvariable('end_tick'))) / 2;
