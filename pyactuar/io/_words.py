"""What the words in a column's name, or in a row's label, say about it.

Each topic lists words in the languages of the larger insurance markets, without accents and in
lower case. An underscore is a space. A star lets a word go on, as in German compounds.
"""

import functools
import re
import unicodedata

from pyactuar.io import _currencies, _numbers

_TOPICS = {
    # Columns of money
    "incurred": """incurred inc ultimate ult gross total fgu ground_up *aufwand* brutto* gesamt*
        charge brut brute incurrido bruto lordo totale totaal *schadelast incorrido""",
    "paid": """paid payment* payout* settle* indemnity *zahlung* *zahlt* regle regles reglement*
        paye payes paiement* pagad* pago pagos pagato liquidato betaald* uitgekeerd utbetal*
        udbetal* wyplat* wyplac* maksettu выплат* *支払* *已决* *已付*""",
    "amount": """amount* amt cost costs loss losses damage damages net netto *betrag* *kosten
        schaden *schadenhohe schadenshohe schadensumme *entschadigung montant* cout* indemni*
        importe* monto coste costo cuantia importo *bedrag* schade valor *belopp *belop *belob
        *kostnad kwota odszkodowani* castka skoda *osszeg tutar* summa korvaus* сумма убыт* ущерб*
        *金額* *金额* *損害額* *赔款* *保険金 *금액* *손해액*""",
    "loose": "claim claims size severity value x wert valeur sinistre siniestro sinistro",
    "reserve": """reserve* outstanding os o_s ibnr rbns *reserve *ruckstellung* provision* psap
        reserva* pendiente riserv* rezerw* резерв* *備金* *未决*""",
    "part": """recover* salvage subrogation expense* alae ulae fee fees ceded reinsur* regress*
        recours recobro* frais gastos vat tax""",
    "other": """premium* gwp gep nwp nep deductible* excess retention limit limits attachment tiv
        sum_insured sums_insured insured_value insured_amount insured_sum amount_insured si
        vehicle_value veh_value car_value property_value building_value market_value exposure*
        payroll turnover revenue salary wage* income age ages days months weeks duration lag delay
        term tenure rate ratio pct percent* share factor index weight lat latitude lon lng
        longitude mileage km area power speed height month quarter qtr week day hour time dev
        development policies employees vehicles claimants *pramie* *beitrag* selbstbehalt*
        selbstbeteiligung versicherungssumme deckungssumme alter monat *quote *kurs prime primes
        franchise capital taux mois prima franquicia deducible suma_asegurada edad mes premio
        franchigia eta premie eigen_risico verzekerd* leeftijd skladka *保険料* *保费*""",
    "part of a name": "net_of gross_of excl excluding incl including after before less above xs",
    "mean": "average avg mean median *durchschnitt* moyen moyenne promedio medio gemiddeld*",
    "logarithm": "log ln logarithm",
    "kind of row": "type kind status transaction trans txn movement *art typ tipo estado statut",
    "debit or credit": "d_c dc dr_cr drcr debit_credit s_h soll_haben",
    "money back": "recovery recoveries salvage subrogation refund* regress* recours recobro*",
    "void": "void voided cancelled canceled duplicate deleted storn* annule anulado",
    # Columns of whole numbers
    "id": """id ids no nr nbr num number numbers ref reference key code zip zipcode postcode postal
        plz phone seq serial row line obs record unnamed *nummer *nr numero nro kod numer cislo
        номер *番号* *编号* *号 *번호* claimno claimid claimnum claimnumber claimref clmno policy
        policyno policyid police poliza polizza polis vertrag contract account dossier expediente
        aktenzeichen""",
    "claim": """claim* clm* loss case file occurrence incident *schaden* sinistre* dossier
        siniestro* expediente sinistro* schade* skade* szkod* skod* vahin* hasar убытка *事故*
        *赔案*
        *사고*""",
    "whole claim": """claim file clm claimno claimid claimnum claimnumber claimref clmno
        loss *schaden*
        sinistre siniestro sinistro schade* skade* szkod* skod* vahin* hasar убытка *事故* *赔案*
        *사고* dossier expediente""",
    "not a claim": """claimant* policy line item payment transaction trans txn type code status
        cause class category count handler adjuster seq sequence state zip location description
        date year prior previous cat catastrophe *art *datum *jahr *ursache *ort""",
    "grade": """grade grading rating score class category cat level band rank tier type status flag
        priority location method centre center mode reason source office branch
        kind cause zone region group stufe *klasse classe niveau gravite gravedad nivel""",
    "count": """count counts cnt freq frequency n nb nbre nobs *anzahl* stuck* nombre_de cantidad
        aantal* antal* liczba pocet количество *件数* *건수* numclaims nclaims claimnb claimcount
        (no|nr|num|number|numero|n|qtd)_(of_|de_|di_)?(claims|losses|sinistres|sinie?stros|sinistri)
        claims losses schaden_anzahl sinistres siniestros sinistri""",
    "not a count": """prior previous past history last claimant* vehicle* car cars injur* payment*
        transaction* day* people person* employee* child* driver* reopen* free vorschaden*""",
    # Columns of time
    "year": """year years yr ay uwy uy py fy yoa cy *jahr annee an exercice ano anio ejercicio anno
        esercizio *jaar ar aar skadear rok vuosi ev yil* год *年* *년도* *연도* period periode
        periodo""",
    "date": """date dates dt dol doa *datum *tag fecha data dato *dato *dag pvm tarih* дата *日*
        *일자* timestamp datetime month quarter monat mois occurred when""",
    "occurrence": """accident acc loss claim occurrence occur* occ incident event injury ay dol doa
        schaden* unfall* ereignis* anfall* survenance sinistre siniestro ocurrencia ocorrencia
        sinistro accadimento avvenimento schade* skade* szkody zdarzenia убытка *事故* *出险* *発生*
        *사고*""",
    "other time": """report* notif* advis* open* entry entered received registered made paid payment
        transaction trans settle* clos* policy underwriting uw uwy uy py yoa account inception
        effective fiscal financial fy treaty calendar melde* zahlung* zeichnung* declaration
        reglement paiement souscription pago aviso denuncia""",
    "no time of loss": """birth* born dob model vehicle veh car make manufact* built build
        construct*
        licen* hire* expir* print* run extract* updated modified age dev development baujahr geburt*
        erstzulassung naissance nacimiento nascita bouwjaar insured experience""",
    "valuation": """valuation* evaluation* valued eval as_at as_of asof snapshot dev development
        maturity stichtag bewertung* abwicklung* arrete inventaire""",
    # Other columns
    "currency": """currency currencies ccy cur curr *wahrung* *waehrung* whg devise monnaie moneda
        divisa valuta moeda waluta mena валюта *通貨* *币种*""",
    "converted": "converted equiv* (reporting|base|group|home|functional)_(cur*|ccy)",
    "remark": "note notes comment* remark* description desc text bemerkung* commentaire*",
    "vehicle": "make model manufacturer vin marke marque",
    "payment": "payment* transaction* trans txn cheque *zahlung* *buchung* paiement* reglement*",
    "exposure": """exposure exposures ead exposition exposicion esposizione exposicao blootstelling
        *obligo engagement* risikoposition* ekspozycja""",
    "balance": """balance outstanding drawn principal amount notional *saldo* *betrag* restschuld
        inanspruchnahme encours montant importe importo *bedrag* *残高* *余额*""",
    "no exposure": """undrawn limit collateral loss ecl el rwa provision* interest arrears rate
        pct""",
    "at the start": "original initial opening previous prior",
    "pd": """pd pds edf default_prob* prob_default prob_of_default probability_of_default
        default_rate ausfallw* ausfallrate probabilite_de_defaut probabilidad_de_*
        probabilita_di_default probabilidade_de_*""",
    "maybe lgd": "severity loss_rate loss_pct loss_share rr",
    "loans": """(no_|number_|num_|n_)?(of_)?(loans|accounts|contracts|facilities)
        (loan|account)_count""",
    "as of": "as_at as_of asof snapshot reporting_(date|period|month) stichtag",
    "lgd": "lgd loss_given_default loss_severity verlustquote perte_en_cas_de_defaut severidad",
    "pool": """count anzahl anzahl_(kunden|kreditnehmer) (obligor|borrower|customer)_count obligors
        borrowers (no|number|num|n)_(of_)?(obligors|borrowers|customers|counterparties|names)""",
    "spread": "sd std stdev stddev dev deviation vol volatility variance sigma",
    "recovery": "recovery recoveries erlosquote recouvrement",
    "sector": "sector industry segment branche sektor secteur settore setor",
    "obligor": """name obligor borrower counterparty customer client debtor company issuer kunde*
        kreditnehmer schuldner nom emprunteur nombre cliente deudor prestatario naam""",
    # Labels of rows and titles of sheets
    "sum": """total totals totale totali totaux totales totais totaal totalt subtotal* sous_total
        subtotaal subtotale sum sums *summe gesamt* insgesamt *ergebnis somme suma soma somma summa
        delsumma i_alt yhteensa razem ogolem celkem spolu osszesen toplam ukupno jumlah итог* всего
        συνολο *合計* *小計* *総計* *合计* *小计* *总计* *합계* *소계* *총계* all overall alle
        ensemble cumul* carried_forward brought_forward ubertrag grandtotal tot ttl""",
    "statistic": """average averages avg mean median max maximum min minimum largest smallest
        highest
        lowest count number_of no_of std stdev sd standard_deviation variance *durchschnitt*
        mittelwert anzahl moyenne moyen nombre promedio media medio gemiddeld* aantal medel* snitt
        srednia среднее *平均* *件数*""",
    "filler": """grand sub of for the in per by claim claims loss_run losses amount amounts incurred
        paid year years accident policy period page portfolio book loans exposure weighted general
        generale geral to date size cost value rows records ay py fy annee jahr ano des de du
        schaden sinistres siniestros deviation dev standard number no forward carried brought""",
    "write-off": """total_loss* perte_totale perdida_total perda_total perdita_totale total_theft
        total_disab* permanent_total temporary_total general_average particular_average all_risk*
        all_other sum_insured""",
    "yearly": "total totals sum aggregate annual yearly *summe gesamt* jahres* totale totaal",
    "basis points": "bp bps basis_point*",
    "severity": "severity",
    "kind": """type kind extent nature severity damage outcome settlement basis cause *art typ tipo
        umfang""",
    "partial": "partial* partiel* parcial* parziale teil* repair* minor",
    "summary": """summary summaries pivot overview totals total recap* zusammenfassung ubersicht
        resume synthese resumen resumo riepilogo samenvatting statistics triangle""",
}

# Names that say "year" or "date", and nothing about what happened then
PLAIN_TIMES = {
    "year", "yr", "date", "jahr", "datum", "année", "annee", "año", "ano", "anno", "fecha", "data",
    "jaar", "år", "dato", "rok", "vuosi", "год", "дата", "年", "年度", "日付", "日期",
}  # fmt: skip


def key(name: str) -> str:
    """Return a name without case, spaces or punctuation, which R and people vary freely."""
    return re.sub(r"[\W_]+", "", _numbers.clean(name).casefold())


@functools.lru_cache(maxsize=2**15)
def keys(name: str) -> set[str]:
    """Return the keys of a column's name with and without its unit, as in "Amount (EUR)"."""
    name = name[:300]
    bare = re.sub(r"\(.*\)|\[.*\]|\bin\s*%", "", name)
    return {key(name), key(_currencies.without_currency(bare))} - {""}


def label(text: str) -> str:
    """Return a value without case or spaces. Signs stay: A+ is not A-."""
    return "".join(_numbers.clean(text).casefold().split())


def _bare(text: str) -> str:
    text = text.translate({ord("ł"): "l", ord("ø"): "o", ord("\u0131"): "i"})
    return "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))


@functools.lru_cache(maxsize=2**15)
def words(text: str) -> str:
    """Return the words of a name, in lower case and set apart by single spaces."""
    text = re.sub(r"#|№|\b[Nn][°º]", " no ", text[:200])
    text = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Za-z])(?=\d)|(?<=\d)(?=[A-Za-z])", " ", text)
    return " ".join(re.findall(r"[^\W_]+", _bare(text.casefold())))


@functools.cache
def _pattern(topic: str) -> re.Pattern[str]:
    listed = "|".join(_bare(_TOPICS[topic]).split()).replace("_", " ").replace("*", r"\S*")
    return re.compile(rf"(?<!\S)(?:{listed})(?!\S)")


def says(text: str, *topics: str) -> bool:
    """Tell whether a name has a word of one of these topics."""
    return any(_pattern(topic).search(words(text)) for topic in topics)


def is_percentage(name: str) -> bool:
    """Tell whether a name is that of a percentage. "100% incurred" is the whole of an amount."""
    return "%" in re.sub(r"(?<![\d.,])100 ?%", "", name)


def is_known(text: str) -> bool:
    """Tell whether a name has a word of any topic."""
    return says(text, *_TOPICS)


def besides(text: str, *topics: str) -> str:
    """Return the words of a name that are no numbers and belong to none of these topics."""
    rest = words(text)
    for topic in topics:
        rest = _pattern(topic).sub("", rest)
    return " ".join(word for word in rest.split() if not word.isdigit())


def subject(name: str) -> str:
    """Return a name without what qualifies it: "loss" for "Loss net of deductible (EUR)"."""
    text = words(re.sub(r"\(.*\)|\[.*\]", "", name[:200])) or words(name)
    text = re.sub(r" (to date|(at |as at )?year end|ytd)\b", "", text)
    return _pattern("part of a name").split(text)[0].strip() or text
