-- The scripts take a period as one number: its first day's count from 1970, or its own number.
create or replace temp macro period_value(day, number) as coalesce(day - date '1970-01-01', number);

-- Keeps about 60 points of a curve and its last, so that daily dates do not swell the page.
create or replace temp macro is_shown(point, points) as
    (point - 1) % (points // 60 + 1) = 0 or point = points;

create or replace temp macro model_in_words(model) as
    (model)
    .replace('modes, joint', 'modes, fitted together')
    .replace('modes, split', 'modes, fitted apart')
    .replace('modes, early-mode', 'modes, counting the early one alone')
    .replace('modes, normalised-sum', 'modes, as a normalised sum')
    .replace('Weibull3', 'three-parameter Weibull')
    .replace('with effects', 'allowing for build and calendar effects');
