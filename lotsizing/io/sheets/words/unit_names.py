"""The units that people name, in four languages."""

TIMES = {
    "second": "s sec secs second seconds sek sekunde sekunden seg segundo segundos",
    "minute": "min mins mn minute minutes minuten minuto minutos",
    "hour": "h hr hrs hs hour hours std stunde stunden hora horas",
    "shift": "shifts schichten turnos",
    "day": "d days tage tagen dias workdays",
    "week": "wks weeks wochen semanas",
    "month": "months monate monaten meses",
    "quarter": "quarters quartale trimestres",
    "year": "years yrs jahre jahren anos",
    "period": "periods perioden periodos",
}
EACH = {
    "hour": "hourly stundlich",
    "shift": "shift schicht turno",
    "day": "day tag dia daily taglich diario diaria",
    "week": "week wk woche semana sem weekly wochentlich semanal semanais semanales",
    "month": "month mo mth monat mes monthly monatlich mtl mensal mensais mensual mensuales",
    "quarter": "quarter qtr quarterly quartal trimestre trimestral",
    "year": "year yr annum jahrl jahr jahres ano annual annually yearly jahrlich anual anuais anuales",
    "period": "period periode periodo",
}
"""These say 'per' by themselves, as in 'weekly hours'."""
ANY_UNIT, PIECE = "unit", "piece"
"""The first is whatever an item is counted in, unless something says that it is a piece."""
MEASURES = {
    ANY_UNIT: "u unit units einheit einheiten unidade unidades unidad",
    PIECE: "pc pcs pce piece pieces ea each st stk stck stuck stueck un und unid ud uds peca pecas pz pza pzas pieza "
    "piezas jar jars tub tubs bottle bottles btl can cans flasche flaschen dose dosen garrafa "
    "garrafas lata latas botella botellas",
    "g": "g gram grams gramm grama gramas gramo gramos",
    "kg": "kg kgs kilo kilos kilogram kilograms kilogramm quilo quilos",
    "t": "t mt ton tons tonne tonnes tonnen tonelada toneladas",
    "lb": "lb lbs",
    "ml": "ml",
    "l": "l ltr litre litres liter liters litern litro litros",
    "hl": "hl hectolitre hectolitres hectoliter hectoliters hektoliter hectolitro hectolitros",
    "m3": "m3",
    "gallon": "gal gallon gallons",
    "metre": "metre metres meter meters metro metros",
    "km": "km",
    "m2": "m2 sqm",
}
PACKS = {
    "pallet": (
        "pal plt plts pallet pallets palette paletten palete paletes palet palets pale pales tarima "
        "tarimas skid skids"
    ),
    "case": "bx cs cx ctn kar case cases box boxes carton cartons karton kartons caixa caixas caja cajas",
    "crate": "crate crates kiste kisten kasten",
    "pack": (
        "pk hu bundle bundles pack packs packung packungen gebinde vpe pacote pacotes paquete paquetes "
        "fardo fardos"
    ),
    "tray": "tray trays bandeja bandejas",
    "layer": "layer layers lagen",
    "bag": "bag bags sack sacks sacke saco sacos",
    "drum": "drum drums barrel barrels keg kegs fass fasser tambor tambores barril barriles",
    "roll": "roll rolls reel reels rollen rolo rolos rollo rollos",
    "container": "bin bins container containers tote totes ibc ibcs behalter contenedor contenedores",
    "pail": "pail pails eimer balde baldes cubeta cubetas jerrycan jerrycans kanister bombona bombonas",
    "coil": "coil coils spool spools spule spulen bobina bobinas",
    "bale": "bale bales ballen",
    "cage": "cage cages dolly dollies trolley trolleys stillage stillages gitterbox gitterboxen gaiola gaiolas "
    "jaula jaulas",
    "sleeve": "sleeve sleeves",
    "truck": "truck trucks truckload truckloads lkw",
    "tank": "tank tanks tanque tanques",
    "dozen": "dz doz dozen dozens dutzend duzia duzias docena docenas",
    "m": "m",
    "batch": "batch batches lot lots charge chargen lote lotes",
}
"""A number without a unit is not taken to be in one of these. An m may be metres, thousands or millions."""
NAMES_OF_FIELDS = ("unit", "einheit", "unidad", "unidade", "batch", "lot", "charge", "lote")
"""As in 'unit cost' and 'batch size', these are units only after 'per', or in brackets."""
CURRENCIES = {
    "€": "€ eur euro euros",
    "$": "$ usd dollar dollars brl reais mxn pesos",
    "£": "£ gbp",
    "CHF": "chf",
    "cents": "¢ p ct cent cents pence centavos centimos",
}
PER_CENT = "% pct percent percentage prozent porcentaje porcentagem"
UNFIT = "hhmm cumulative cumulated kumuliert acumulada acumulado"
"""No field can be in these."""
SCALES = {
    1e3: "k thousand thousands tsd tausend tausenden mil miles milhar milhares milheiro milheiros th millar millares",
    1e6: "mio million millions millionen milhao milhoes millon millones",
}
SHORTHANDS = {
    r"\b[ap]\. ?a\b\.?": " per year ",
    r"(?<![\d ]) ?\ba\. ?m\b\.?": " per month ",
    r"\bhh?:mm(:ss)?\b": "hours",
    r"\b(mm:ss|min:se[ck])\b": "seconds",
    r"(?<![\d.,])1/(?=[a-z])": "units/",
    r"\bhh?\.mm\b": "hhmm",
    r"\b(not|nicht|nao|no) ((in|em|en) )?(hours|minutes|seconds|stunden|minuten|horas|minutos)": "",
    r"(per|/|pro|por) ?(\d+) ?(h|hr|hours?|std)\b( shift| day)?": r" per \2 h",
    r"\b(days|weeks|months|dias|semanas)'? (of |de )?(cover|coverage|supply|sales|demand|cobertura)\b": r"\1",
    r"\bper cent\b": "%",
    r"\b[tk] ?(eur\b|€)": " k € ",
    r"\bm ?([€$£])|([€$£]) ?m\b": r" million \1\2 ",
    r"\b(r|us)\$": "$",
    r"\b(tstk?|kpcs|ku)\b": "thousand pcs",
    r"\bk(?=[ubpc]p[mh]\b)": "k ",
    r"\(p/(?=unit|pc|piece|case|kg|pallet|week|wk)": "(pence/",
    r"(?<=:) ?1[,.]?000 (?=[a-z])": " k ",
    r"\b[ubpc]pm\b": "units/min",
    r"\b[ubpc]ph\b": "units/h",
    r"\bp/": "/",
    r"\b(an?|a la|al) (?=hour|minute|day|week|month|year|hora|semana|mes|ano)": "per ",
    r"\bx ?(?=1)": " in ",
    r"\b1 000\b": "1000",
    r"[’‘`´]": "'",
    r"×": " in ",
    r"^std\.? (?!pro |je |/)": "standard ",
    r"^ ?['′] ?$": "min",
}
PER = ("per", "/", "pro", "je", "por")
IN = ("in", "em", "en", ":", "=")
LINKS = ("of", "de", "and", "und", "e", "y")
FIXED_SIZES = {
    ("second", "minute"): 60,
    ("minute", "hour"): 60,
    ("g", "kg"): 1000,
    ("kg", "t"): 1000,
    ("kg", "lb"): 0.45359237,
    ("ml", "l"): 1000,
    ("l", "hl"): 100,
    ("l", "m3"): 1000,
    ("metre", "km"): 1000,
    ("metre", "m"): 1,
    (PIECE, "dozen"): 12,
}
"""How many of the first make one of the second."""
IN_A_YEAR = {"hour": 8760, "day": 365, "week": 52, "month": 12, "quarter": 4, "year": 1}
DAYS_IN_A_WEEK = 7


def plural(unit: str) -> str:
    if unit == "l":
        return "litres"
    if unit != "m" and unit in (*TIMES, *PACKS, "metre", ANY_UNIT, PIECE, "gallon"):
        return unit + ("es" if unit.endswith("ch") else "s")
    return unit
