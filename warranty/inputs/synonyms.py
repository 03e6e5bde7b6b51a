"""Headers that exports commonly use for our columns."""

_PRODUCED = (
    "build date, built, build month, build week, build period, production date, production month,"
    " production week, production period, prod date, date produced, date built, manufactured,"
    " manufacture date, manufacturing date, date of manufacture, mfg date, ship date, ship month,"
    " shipment date, shipment month, data de producao, data de fabricacao, fabricacao,"
    " fecha de produccion, fecha de fabricacion, produktionsdatum, herstelldatum, baudatum,"
    " date de production, date de fabrication"
)
_UNITS = (
    "quantity, qty, volume, units produced, units built, units shipped, quantity produced,"
    " production volume, pieces, shipped, shipments, quantidade, unidades, cantidad, menge,"
    " stuckzahl, anzahl, quantite"
)
_COMMON = {
    "product": "model, product name, product line, produto, producto, produkt, produit, modelo",
    "produced": _PRODUCED,
    "units": _UNITS,
    "serial": "vin, serial number, serial no, sn, chassis number, numero de serie, seriennummer",
    "sold": (
        "sale date, sales date, sold date, date sold, date of sale, purchase date, in service date,"
        " warranty start, warranty start date, data de venda, data da venda, fecha de venta,"
        " verkaufsdatum, date de vente"
    ),
    "failed": (
        "failure date, fail date, failed date, date failed, date of failure, failure month,"
        " failure week, repair date, date of repair, return date, return month, data da falha,"
        " data de falha, fecha de falla, fecha de fallo, ausfalldatum, schadensdatum, date de panne"
    ),
    "reported": "report date, reported date, date reported, received date, date received",
    "removed": (
        "removal date, date removed, removal month, scrap date, scrapped, retired, retirement date,"
        " decommissioned, buyback date"
    ),
    "warranty": (
        "warranty months, warranty years, warranty length, warranty period, warranty term, coverage"
        " months, garantie, garantia"
    ),
    "component": "component name, componente, komponente, bauteil, composant",
    "failure_code": (
        "fault code, defect code, error code, codigo de falha, codigo da falha, codigo de falla,"
        " fehlercode, code defaut"
    ),
    "claim_id": "claim, claim number, claim no",
    "cost": "claim cost, repair cost, total cost, amount, custo, costo, coste, kosten, cout",
    "currency": (
        "currency code, currency key, cost currency, claim currency, document currency,"
        " doc currency, curr, ccy, crcy, waers, moeda, moneda, divisa, wahrung, waehrung, devise,"
        " valuta"
    ),
    "usage": "mileage, odometer, odometer miles, odometer km, km, miles, operating hours",
    "quantity": "qty",
    "count": "quantity, qty, returns, number of claims, claim count",
}
_PERIOD = "date, month, week, period, data, mes, semana, fecha, datum, monat, woche, mois"
_OWN = {
    "production": {"produced": _PERIOD},
    "removals": {"count": "units, units removed"},
    "nevada": {"produced": _PERIOD, "units": "sales, sold"},
    # In production a registration date is often merely unknown, which would read as unsold.
    "claims": {"component": "part, part name, failed part", "sold": "registration date"},
    "life": {
        "entry": "entry age, entry time, age at entry, truncation age, left truncation",
        "age": (
            "time, time to state, time to failure, time to f or s, state end time, duration,"
            " lifetime, hours, cycles"
        ),
        "state": "state f or s, f or s, status, event, failed, censored, censor, suspended",
        "count": "number in state",
    },
    "components": {"component": "part, part name", "failure_code": "code"},
    "stress_strength": {"sd": "standard deviation, std dev, stdev, std"},
}


def synonyms(input_name: str, column: str) -> list[str]:
    listed = (_COMMON.get(column, ""), _OWN.get(input_name, {}).get(column, ""))
    return [name.strip() for names in listed for name in names.split(",") if name]
