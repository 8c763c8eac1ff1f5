"""The figures printed by Aguilar, Pesci and James (2021), arXiv 2102.06299, misprints included."""

from datetime import date

AS_OF = date(2020, 10, 13)
PD_COLUMNS = tuple((model, years) for model in ("neggamma", "negig", "merton") for years in (1, 5))


def _table(text: str) -> dict[str, tuple[float, ...]]:
    rows = (line.split() for line in text.strip().splitlines())
    return {" ".join(row[:2]): tuple(map(float, row[2:])) for row in rows}


# Debt; NegGamma's assets, λ and ρ; Merton's assets and σ in percent.
CALIBRATION = _table("""
SAP GY   16196  180913   3.280  0.888  180914  28.73
MRK GY   14180   70763   3.224  0.645   70766  24.87
AI FP    14730   78928   3.194  0.559   78931  23.40
SU FP     8473   71471   2.200  0.510   71474  32.45
CRH LN   10525   33935   2.700  0.684   33965  30.38
DAI GY  161780  213453   6.736  0.530  214039  10.78
VIE FP   16996   27243   4.102  0.452   27319  16.14
SRG IM   14774   29527   2.834  0.310   29585  19.38
AMP IM    1339    8627   1.784  0.414    8629  35.95
FR FP     4879   11379   2.746  0.774   11415  31.98
EO FP     4838    9993   3.786  1.129   10023  27.75
GET FP    4498   11658   3.230  0.612   11675  23.98
LHA GY   10106   14635   4.074  0.784   14730  21.61
PIA IM     609    1491   4.138  1.050    1492  24.54
CO FP    14308   16445  11.896  0.745   16494   7.11
""")

# Percent, in the order of PD_COLUMNS.
RISK_NEUTRAL = _table("""
SAP GY  0.01   0.47  0.01   0.46  0.00   0.03
MRK GY  0.12   1.90  0.12   1.84  0.00   0.47
AI FP   0.08   1.26  0.08   1.22  0.00   0.16
SU FP   0.14   2.02  0.14   1.95  0.00   0.51
CRH LN  1.10  10.11  1.02   9.97  0.01  10.85
SRG IM  1.73  10.53  1.56  10.27  0.02  11.04
DAI GY  3.26  20.94  3.00  21.06  0.55  34.13
VIE FP  2.62  14.96  2.39  14.77  0.21  17.14
AMP IM  0.50   4.82  0.47   4.66  0.00   3.16
FR FP   3.12  21.63  2.90  21.84  0.62  33.48
EO FP   3.06  22.02  2.87  22.13  0.65  29.00
GET FP  1.50  11.43  1.38  11.26  0.03  12.11
LHA GY  7.29  34.11  6.93  34.67  5.09  49.57
PIA IM  1.08  11.22  1.02  11.10  0.02  11.66
CO FP   5.62  24.97  5.29  24.94  2.48  29.28
""")

REAL_WORLD = _table("""
SAP GY   0.01   0.04   0.01   0.04   0.00   0.00
MRK GY   0.02   0.09   0.03   0.09   0.00   0.00
AI FP    0.02   0.05   0.02   0.05   0.00   0.00
SU FP    0.03   0.06   0.03   0.06   0.00   0.00
CRH LN   0.37   1.56   0.35   1.50   0.00   0.22
SRG IM   0.83   3.39   0.74   3.18   0.00   0.82
DAI GY   2.11  13.72   1.92  13.50   0.10  15.76
VIE FP   1.39   7.52   1.25   7.24   0.01   5.16
AMP IM   0.12   0.16   0.12   0.16   0.00   0.00
FR FP    1.93  11.07   1.79  10.91   0.12  11.25
EO FP    2.72  20.02   2.57  19.98   0.52  22.42
GET FP   0.68   4.00   0.63   3.83   0.00   1.64
LHA GY   9.45  81.73   9.13  81.93   8.56  82.53
PIA IM   0.53   1.71   0.41   1.66   0.00   0.46
CO FP   13.82  88.99  13.57  88.82  14.67  87.14
""")

# σ, ν, assets, and the one-year PD in percent.
SYMVG = _table("""
SAP GY  0.2873  2.2526   180904  0.00
AI FP   0.2340  3.5774    78923  0.03
SU FP   0.3246  3.9171  71472.2  0.07
CRH LN  0.3038  2.9005  33948.2  0.57
SRG IM  0.1942  6.3719  29556.2  0.91
DAI GY  0.1026  3.5876   213800  1.61
VIE FP  0.1618  4.4099  27281.3  1.42
AMP IM  0.3598   4.809  8627.48  0.26
FR FP   0.2741  3.1256  11931.5  1.02
EO FP   0.2754  1.7378  10010.3  1.69
GET FP  0.2402  3.2453  11666.7  0.79
LHA GY  0.2092  2.5558    14700  4.40
PIA IM  0.2513  1.8526  1494.92  0.57
CO FP   0.0713  2.6652  16427.4  3.30
""")

# The calibration table prints 4 498. The paper's data appendix and its own results use 4 998.
DEBTS = {name: row[0] for name, row in CALIBRATION.items()} | {"GET FP": 4998.0}
