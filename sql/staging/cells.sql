-- How one cell's text becomes a value. Each macro tries the plain case first, for speed.

-- ASCII, with no white space at either end.
create or replace temp macro is_plain(cell) as
    cell > '!' and strlen(cell) = length(cell) and reverse(cell) > '!';

-- The text without outer white space; null if there is none.
create or replace temp macro trimmed(cell) as
    case
        when is_plain(cell) then cell
        else nullif(regexp_replace(cell, '^[\s\p{Z}\p{Cf}]+|[\s\p{Z}\p{Cf}]+$', '', 'g'), '')
    end;

-- What exports write in place of a date, a number or an id that they do not have.
create or replace temp macro is_blank(cell) as
    coalesce(lower(trimmed(cell)), '') in (
        '', '-', '--', '–', '—', '?', 'na', 'n/a', '#n/a', 'n.a.', 'nan', 'nat', 'null', '(null)',
        '\n', 'none', 'unknown', 'tbd', 'pending'
    );

-- A component's name. "Unknown" is one: it has failures and costs.
create or replace temp macro name_in(cell) as
    case
        when strlen(cell) > 4 or lower(cell) not in ('-', '--', '?', 'n/a', '#n/a', 'null')
            then trimmed(cell)
    end;

-- A code or serial, less what spreadsheets add: 104.0, '0104 and ="0104".
create or replace temp macro code_in(cell) as
    case
        when is_plain(cell) and (cell between '0' and ':' or strlen(cell) > 7)
            and not (contains(cell, '.') or contains(cell, ',') or contains(cell, '"') or starts_with(cell, ''''))
            then cell
        when not is_blank(cell) then regexp_replace(
            trimmed(cell), '^(?:(\d+)[.,]0+|''(\d+)|="(.*)")$', '\1\2\3'
        )
    end;

-- Currencies as exports write them: by sign, by ISO code, or by a local short form.
create or replace temp macro currency_pattern() as
    '(?i)[a-z]{0,2}\p{Sc}|aed|ars|aud|bgn|brl|cad|chf|clp|cny|cop|czk|dkk|egp|eur(?:os?)?|gbp|hkd'
    || '|huf|idr|ils|inr|isk|jpy|krw|mxn|myr|nok|nzd|php|pln|rmb|ron|rub|sar|sek|sgd|thb|try|twd'
    || '|uah|usd|vnd|zar|s?fr\.|kr\.?|rs\.|zł|kč|ft|円|元';

create or replace temp macro currency_in(cell) as
    nullif(regexp_extract(cell, currency_pattern()), '');

-- As a word of its own: "Cost (USD)" and "cost_eur" name one, and "Country" does not.
create or replace temp macro currency_in_header(header) as
    nullif(regexp_extract(header, '(?:^|\P{Latin})(' || currency_pattern() || ')(?:$|\P{Latin})', 1), '');

-- A number's sign, digits and separators, less any currency. Accounts write (12) or 12- for -12,
-- 12,- for 12, and a currency sign with a dash for 0.
create or replace temp macro bare_number(cell) as
    regexp_replace(regexp_replace(
        regexp_replace(
            regexp_replace(replace(trimmed(cell), '−', '-'), '[\p{Z}''’]', ' ', 'g'),
            ' *(?:' || currency_pattern() || ') *',
            '', 'g'
        ),
        '^(?:(.*\d[.,])--?|-)$', '\10'
    ), '^(?:\((.*)\)|(.*\d)-)$', '-\1\2');

create or replace temp macro fits_point(number) as
    regexp_full_match(
        number, '[+-]?(?:[1-9]\d{0,2}(?:(?:,\d\d)*,\d{3}|(?:,\d{3})+|(?: \d{3})+)|\d*)(?:\.\d*)?(?:[eE][+-]?\d+)?'
    );

create or replace temp macro fits_comma(number) as
    regexp_full_match(
        number, '[+-]?(?:[1-9]\d{0,2}(?:(?:\.\d{3})+|(?: \d{3})+)|\d*)(?:,\d*)?(?:[eE][+-]?\d+)?'
    );

-- The cell's number, or null. The decimal `mark` decides only what reads both ways, as 1.234 does.
create or replace temp macro number_in(cell, mark) as
    case
        when cell is null then null
        when (mark = '.' or not contains(cell, '.')) and isfinite(try_cast(cell as double))
            then try_cast(cell as double)
        else list_transform([bare_number(cell)], lambda number: try_cast(
            case
                when length(number) > 40 or regexp_matches(number, '[eE][+-]?\d{3}') then null
                when fits_comma(number) and (mark = ',' or not fits_point(number))
                    then translate(number, ',. ', '.')
                when fits_point(number) then translate(number, ', ', '')
            end as double
        ))[1]
    end;

create or replace temp macro flag_in(cell) as
    case
        when lower(trimmed(cell)) in (
            'true', 't', 'yes', 'y', '1', '1.0', 'x', 'sim', 's', 'sí', 'si', 'ja', 'oui', 'wahr',
            'vrai', 'verdadeiro', 'verdadero'
        ) then true
        when lower(trimmed(cell)) in (
            'false', 'f', 'no', 'n', '0', '0.0', 'não', 'nao', 'nein', 'non', 'falsch', 'faux', 'falso'
        ) then false
    end;

create or replace temp macro choice_in(cell) as
    regexp_replace(lower(trimmed(cell)), '[\s-]+', '_', 'g');

-- What a spreadsheet shows in place of a value, in any language: #REF!, #WERT!, or ##### for want
-- of room.
create or replace temp macro is_error(cell) as
    starts_with(cell, '#') and regexp_full_match(cell, '#\S{2,12}[!?]|#{3,}');

-- A long serial or id that a spreadsheet took for a number, and wrote as 1.23457E+15.
create or replace temp macro is_rounded(code) as
    contains(code, '+') and regexp_full_match(code, '\d[.,]\d+[eE]\+\d+');

create or replace temp macro total_words() as
    '(?:grand |sub-?|overall )?(?:totals?|totale|totaux|totais|sum|summe|gesamt\w*|zwischensumme'
    || '|teilergebnis|ergebnis|result|soma|suma|somme|total geral|total général|razem)';

create or replace temp macro is_total(cell) as
    regexp_full_match(lower(cell), '(?:grand |sub-?)?(?:totals?|summe|gesamt|total geral):?');

-- "Total", "Total North" or "Pump Total"; or the stars that SAP puts beside a subtotal.
create or replace temp macro is_total_label(cell) as
    regexp_matches(
        cell,
        '(?i)^[\s\p{Z}]*(?:' || total_words() || '\b|\*+(?:\s|$)|合計|合计|小計|小计|総計|总计)'
        || '| ' || total_words() || ':?\s*$'
    );
