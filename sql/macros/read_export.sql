-- For a `sql` input: a sheet or a text file in any format that warranty reads, with every cell as
-- text. `skip` is the number of rows above the header.
create macro read_export(file, sheet := '', skip := 0, header := true, encoding := '') as table
from read_csv(
    as_plain_csv(file, sheet, encoding),
    skip = skip, header = header, all_varchar = true, null_padding = true,
    delim = ',', quote = '"', escape = '"', comment = '', parallel = false
);
