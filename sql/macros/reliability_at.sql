-- Reliability at any age, read off the stored curves: straight between points on Weibull paper.
-- Names inside differ from the marts', or a caller's column of that name would be captured.

create or replace macro meta.between_points(at_age, age_0, hazard_0, age_1, hazard_1) as
    case
        when age_0 is null or at_age is null then null
        when at_age <= 0 then 1
        when hazard_0 = 0 then exp(-greatest(hazard_1 * (at_age - age_0) / (age_1 - age_0), 0))
        else exp(-exp(least(
            ln(hazard_0) + ln(hazard_1 / hazard_0) * ln(at_age / age_0) / ln(age_1 / age_0), 700)))
    end;

create or replace macro marts.component_reliability_at(of_product, of_component, at_age) as (
    select meta.between_points(at_age, max(piece_start), max(start_hazard), max(piece_end), max(end_hazard))
    from meta.curve_pieces
    where piece_product = of_product and piece_component is not distinct from of_component
        and at_age > serves_after and at_age <= serves_to
);

create or replace macro marts.system_reliability_at(of_product, at_age) as
    marts.component_reliability_at(of_product, null, at_age);
