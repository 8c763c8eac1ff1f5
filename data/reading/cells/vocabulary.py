"""What headers mean, in the vendors' and the languages' own spellings."""

import re
import unicodedata
from collections.abc import Callable
from functools import lru_cache

from .units import is_money_word, words_of

# Within a field, the earlier spelling wins when a table has several.
SPELLINGS = {
    "date": """date, dates, trade date, trading date, trading day, price date, pricing date,
        datadate, as of, as of date, period end, period ending, period end date, period of report,
        fiscal date, fiscal date ending, fiscal period end date,
        report date, reporting date, balance sheet date, fiscal year end,
        fiscal year ending, financial year end, year end, year ended, year ending, fy end, fye,
        quarter end, quarter ended, quarter ending, fiscal quarter end, fiscal period end,
        period ended, month end, statement date, as at, as at date, bilanzstichtag, date d arrêté,
        datetime, date time,
        timestamp, exchange date, datum, fecha, data, dato, dag, tag, handelstag, stichtag, jour,
        séance, päivä, tarih, дата, 日期, 交易日期, 报告期, 报告日, 截止日期,
        统计截止日期, 日付, 날짜, 일자, end date, end, day, period, période, periode,
        quarter, fiscal quarter, trimestre, quartal, month, year,
        fiscal year, calendar year, fyear, fyearq,
        année, jahr""",
    "published": """published, publication date, publish date, published date, published on,
        date published, publication, rdq, filing date, filling date, filed, filed on, date filed,
        filed date, accepted date, announcement date, announce date, announced, release date,
        date available, available date, available from, public date, date de publication,
        veröffentlicht, veröffentlichungsdatum, fecha de publicación, 公告日期""",
    "default_date": """default date, date of default, defaulted on, date defaulted, default dt,
        bankruptcy date, date of bankruptcy, bankruptcy filing date, petition date, insolvency date,
        date de défaut, ausfalldatum, fecha de impago, 违约日期""",
    "default_flag": """default, defaulted, default flag, is default, in default, has defaulted,
        default indicator, default status, default event, dflt, bankrupt, is bankrupt, bankruptcy,
        failed, défaut, ausfall""",
    "time": "time, heure, zeit, uhrzeit, hora, ora, tijd, время",
    "issuer": """issuer, issuers, issuer name, borrower, obligor, counterparty, entity, émetteur,
        emittent, emittente, emisor, эмитент, ticker, tickers, symbol, security, bloomberg ticker,
        bbg ticker, ticker symbol, tic, ric, instrument, stock, symbole, símbolo, тикер, 代码,
        股票代码, 证券代码, stock code, security code, scrip code, 銘柄コード, 종목코드,
        permno, lpermno, gvkey, simfinid, dscd, isin, cusip, sedol, issuer id, identifier, cik,
        secid, security id, company id, firm id,
        code, id""",
    "company": """company name, company, long name, name, security name, short name, firm,
        conm, long comp name, société, nom, entreprise, unternehmen, firma, empresa, nombre, nome,
        società, naam, bedrijf, 名称, 简称, 股票名称, 证券简称""",
    "market_cap": """market cap, market caps, market capitalization, market capitalisation,
        market capitalizations, market capitalisations, mkt cap, mcap, cur mkt cap,
        current market cap, historical market cap, company market cap, tr companymarketcap,
        iq marketcap, market value, market value of equity, equity market value, equity value,
        equity market cap, market equity, mkvalt, mv, mve, capitalization, capitalisation,
        capitalizations, capitalisations, capitalisation boursière, capi, marktkapitalisierung,
        börsenwert, marktwert, capitalización, capitalización bursátil, capitalizzazione,
        capitalizzazione di mercato, marktkapitalisatie, beurswaarde, valor de mercado, börsvärde,
        kapitalizacja, капитализация, 总市值, 市值, 時価総額, 시가총액""",
    "price": """close, closing price, close price, price close, closing, close last, px last,
        official close, day close, tr priceclose, iq closeprice,
        4 close, clôture, cours de clôture, schlusskurs, schluss, slot, slotkoers, cierre,
        precio de cierre, chiusura, prezzo di chiusura, fechamento, fecho, slutkurs, stängningskurs,
        sluttkurs, lukkekurs, zamknięcie, kapanış, закрытие, цена закрытия, 收盘, 收盘价, 終値,
        종가,
        last price, last, dernier, dernier cours, zuletzt, letzter, laatste, último, ostatnio,
        senaste, şimdi, share price, stock price, price, prices, cours, prix, kurs, kurse, koers,
        px,
        precio, prezzo, preço, цена""",
    "adjusted_price": """adj close, adjusted close, adjusted, adj price, adjusted price, close adj,
        adjusted closing price, clôture ajustée, cours ajusté, cierre ajustado""",
    "value": "value, values, val, equity, valeur, wert, valor, valore, waarde, amount",
    "shares": """shares outstanding, outstanding shares, shares out, share count,
        eqy sh out, number of shares outstanding, common shares outstanding, shares in issue,
        ordinary shares number, actions en circulation, ausstehende aktien, acciones en circulación,
        总股本, shares""",
    # In a price history these are the day's volume, as at Euronext.
    "share_number": "number of shares, no of shares, nombre d actions, anzahl aktien, aktienanzahl",
    "total_debt": """total debt, debt, debts, gross debt, total gross debt, financial debt,
        total financial debt, debt outstanding, outstanding debt, debt amount, face value of debt,
        short and long term debt, tot debt, borrowings, total borrowings, default point, dette,
        dettes, dette totale, dette brute, dette financière, endettement, schulden, gesamtschulden,
        finanzschulden, finanzverbindlichkeiten, verschuldung, deuda, deuda total, debito,
        debito totale, dívida, dívida total, schuld, skuld, dług, долг, 总债务, 有利子負債""",
    "short_term_debt": """short term debt, st debt, current debt, debt in current liabilities,
        short term borrowings, bs st borrow, current debt and capital lease obligation,
        dette à court terme, dette court terme, kurzfristige schulden, schulden kurzfristig,
        kurzfristige finanzverbindlichkeiten, kurzfristige finanzschulden,
        deuda a corto plazo, debt due within 1 year, debt due within one year,
        short term debt current portion of long term debt, short long term debt,
        short term debt and current portion of long term debt""",
    "long_term_debt": """long term debt, lt debt, non current debt, long term borrowings,
        bs lt borrow, long term debt and capital lease obligation, dette à long terme,
        dette long terme, langfristige schulden, schulden langfristig, deuda a largo plazo,
        langfristige finanzverbindlichkeiten, langfristige finanzschulden,
        debt due after 1 year, debt due after one year""",
    "total_liabilities": """total liabilities, liabilities, bs tot liab2, total liab,
        total liabilities net minority interest, verbindlichkeiten, gesamtverbindlichkeiten,
        pasivo total, passività, обязательства, 总负债, 负债合计, 負債合計""",
    "maturity": """maturity, debt maturity, average maturity, years to maturity, maturity years,
        maturity in years, maturity yrs, maturity y, tenor, maturité, échéance, laufzeit,
        restlaufzeit, vencimiento, scadenza, looptijd, maturity months, maturity in months,
        maturity days, maturity in days, maturity date""",
    "currency": """currency, ccy, crncy, devise, währung, moneda, divisa, valuta,
        debt currency, reporting currency, reported currency""",
    "unit": "unit, units, scale, unité, einheit",
    "rating": """rating, credit rating, issuer rating, s p rating, s p, moody s rating, moody s,
        fitch rating, fitch, rtg sp lt lc issuer credit, notation, calificación""",
    "sector": """sector, gics sector, gics sector name, industry sector, industry group, industry,
        secteur, sektor, branche, settore, setor""",
    "splits": "stock splits, stock split, splits, split ratio, split factor, split coefficient",
    # Known so that they are never taken for issuers, or for what they resemble.
    "other": """open, high, low, volume, volumes, vol, turnover, change, chg, return, returns, ret,
        bid, ask, mid, opening, settlement, vwap,
        dividends, px open, px high, px low, px volume, open price,
        high price, low price, previous close, prev close, net debt, dette nette, assets,
        total assets, book equity, book value, enterprise value, cds, risk free, risk free rate,
        rate, rates, rf, ouverture, plus haut, plus bas, eröffnung, erster, hoch, tief, volumen,
        umsatz, apertura, máximo, mínimo, massimo, minimo, hoog, laag, abertura, 开盘, 开盘价, 最高,
        最高价, 最低, 最低价, 成交量, 成交额, 始値, 高値, 安値, 出来高, 시가, 고가, 저가, 거래량""",
}
DEBT_FIELDS = ("total_debt", "short_term_debt", "long_term_debt", "total_liabilities")
EQUITY_FIELDS = ("market_cap", "price", "adjusted_price", "value")
DETAIL_FIELDS = (
    *DEBT_FIELDS,
    *("shares", "share_number", "maturity", "rating", "sector", "default_date"),
)
# Dates that say something of a row, and are not the date of its figures.
EVENT_FIELDS = ("published", "default_date")
YES_OR_NO = {r"1([.,]0*)?(e\+?0+)?|true|yes|y": True, r"0([.,]0*)?(e\+?0+)?|false|no|n": False}
# Not "value", which would cut the "Equity" off every Bloomberg ticker.
AFTER_A_NAME = {*EQUITY_FIELDS, *DETAIL_FIELDS, "splits", "other"} - {"value"}
# Other words this short are too often tickers, or plain English as in "last year".
SHORT_TITLES = {"debt", "mcap", "kurs", "prix"}
# The rank of a header that is known only without its brackets. Any plain spelling beats it.
QUALIFIED = 1000
SUMMARY = re.compile(r"(?i:(grand |sub ?)?totals?|totale|totaal|summe|gesamt|average):?|Sum|Mean")
RATING = re.compile(r"(A{1,3}|B{1,3}|C{1,3}|S?D)[+-]?|(Aaa|Aa|A|Baa|Ba|B|Caa|Ca)[123]?|NR")


def plain(text: str) -> str:
    """Lower case, with no accents."""
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFKD", text.casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def yes_or_no(cell: str) -> bool | None:
    return next(
        (said for words, said in YES_OR_NO.items() if re.fullmatch(words, plain(cell))), None
    )


def key(words: list[str]) -> str:
    return plain("".join(words))


FIELDS = {
    key(words_of(spelling)): (field, rank)
    for field, spellings in SPELLINGS.items()
    for rank, spelling in enumerate(spellings.split(","))
}


@lru_cache(maxsize=2**15)
def meaning(label: str) -> tuple[str, int]:
    """The field that a header names, or "", and the rank of its spelling."""
    words = words_of(label)
    if "(" not in label and "[" not in label and not any(map(is_money_word, words)):
        found = FIELDS.get(key(words), ("", 0))
        return ("other", 0) if "%" in label and found[0] else found
    # What is in brackets may change the meaning, as in "Debt (short-term)" or "Close (adj)".
    aside = words_of(" ".join(re.findall(r"[(\[](.*?)[)\]]", label)))
    outside = words_of(re.sub(r"[(\[].*?[)\]]", " ", label))
    tries = [words, aside + outside]
    tries += [[word for word in each if not is_money_word(word)] for each in tries]
    found = next((FIELDS[key(each)] for each in tries if key(each) in FIELDS), ("", 0))
    bare = key([word for word in outside if not is_money_word(word)])
    changes_it = re.search(r"(?i)\b(net|short|long|current|adj\w*|prev\w*|per)\b", " ".join(aside))
    if not found[0] and bare in FIELDS and not changes_it:
        found = FIELDS[bare][0], QUALIFIED
    return ("other", 0) if "%" in label and found[0] else found


@lru_cache(maxsize=1024)
def is_qualified(label: str) -> bool:
    """Whether a header has brackets that are neither a unit, a year nor a footnote's number."""
    return meaning(re.sub(r"(?i)\b(fy ?)?(19|20)\d\d\b|[(\[]\d[)\]]", "", label))[1] == QUALIFIED


def field_of(label: str) -> str:
    return meaning(label)[0] if any(map(str.isalpha, label)) else ""


def split_label(label: str, field_of: Callable[[str], str]) -> tuple[str, str]:
    """The name and the field in "AAPL.Close", "Close_AAPL" or "Acme - Market value"."""
    label = re.sub(r"^\('(.*)', '(.*)'\)$", r"\1|\2", label)
    cuts = list(re.finditer(r"[\s_.|:(-]+", label))
    pairs = [(label[: cut.start()], label[cut.end() :]) for cut in cuts]
    # The longest field first, so that "Adj Close" is not read as "Close".
    for name, field in pairs + [(after, before) for before, after in reversed(pairs)]:
        # "Bid Price" names no issuer, though "LOW Price" does.
        if name and field_of(field) in AFTER_A_NAME and (name.isupper() or not field_of(name)):
            return name.rstrip(")") if "(" not in name else name, field
    return label, ""


def fields_in_title(title: str) -> set[str]:
    """The figures that a title, a sheet name or a file name mentions."""
    words = words_of(re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[^\W\d])(?=\d)", " ", title))[:40]
    found, start = set(), 0
    while start < len(words):
        for end in range(min(start + 5, len(words)), start, -1):
            field, _ = FIELDS.get(key(words[start:end]), ("", 0))
            if field and (len(key(words[start:end])) > 4 or key(words[start:end]) in SHORT_TITLES):
                found.add(field)
                start = end - 1
                break
        start += 1
    return found
