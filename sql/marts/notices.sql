-- Doubts about the data or the fits, and the assumptions that the run made.
-- Grain: one row per notice.
create table marts.notices (
    product varchar, -- The product; null where the notice concerns the whole project.
    component varchar, -- The component; null where it concerns the whole product.
    level varchar, -- warning: a result deserves doubt. note: an assumption or a choice.
    topic varchar, -- A stable key to filter by, such as out_of_warranty.
    message varchar -- The notice in words.
);
