"""The words that give away what a column or a cell holds. They are matched after `fold`.

No list is whole. A word that is on none gets a warning or a question, and never a guess.
"""

import re


def _within(words: str) -> re.Pattern[str]:
    """Make a pattern for `search`: one of these words, with no letter next to it."""
    return re.compile(rf"(?<![^\W\d])(?:{words})(?![^\W\d])")


def _set(words: str) -> set[str]:
    return set(words.split())


# Cells
MISSING = {"", "na", "n/a", "#n/a", "nan", "null", "none", "missing", "-", "–", "—", ".", "?", "*"}
UNKNOWN = {"?", "missing"}  # these say that there was a value, where a blank may say that none is
NO_END = MISSING | {"inf", "+inf", "infinity", "∞"}  # of an interval
YES = _set("1 true t yes y wahr vrai verdadero verdadeiro vero waar истина ja oui sí да")
NO = _set("0 false no n falsch faux falso onwaar ложь nein nee non нет")
FAILED = re.compile(
    r"f|fail(ed|ure|s)?|event|dead|died|death|deceased|broken?|exact|uncensored|ausfall|ausgefallen"
)
CENSORED = re.compile(
    r"s|c|rc|(right[- ]?)?cens(or(ed)?)?|susp(ended|ension)?|alive|living|surviv(ed|or|ing)"
    r"|(still )?(running|working|operating|in service)|(un|not |non-?)failed|no failure"
    r"|run[- ]?out|withdrawn|zensiert"
)
NOT_RIGHT_CENSORED = re.compile(r"lc|ic|interval|(left|interval)[- ]?cens\w*")
TIME_UNIT = re.compile(r"h|hrs?|hours?|min(ute)?s?|sec(ond)?s?|days?|weeks?|months?|years?")
SUMMARY = re.compile(
    r"(?:(?:grand |sub-?|\S+ )?totale?s?(?: général| general| geral)?|sum(?:me|ma|a)?|som(?:me|a)?"
    r"|(?:gesamt|zwischen)\w*|(?:\S+ )?ergebnis|totaal|totalt|i alt|yhteensä|razem|celkem|összesen"
    r"|toplam|σύνολο|σ|итого?|всего|сумма|合计|合計|总计|總計|小计|小計|합계|المجموع"
    r"|mean|average|avg|median[ae]?|médiane|mittel(?:wert)?|durchschnitt|moyenne|m[eé]dia"
    r"|promedio|gemiddelde|medel(?:värde)?|keskiarvo|średnia|průměr|átlag|ortalama|среднее"
    r"|平均值?|평균|المتوسط|mt[tb]f|sd|st(?:andar)?d?\.? ?dev\w*|std|variance|count|anzahl"
    r"|min(?:imum)?|max(?:imum)?)\.? ?:?$",
    re.IGNORECASE,
)
DATE = re.compile(
    r"(?:\d{4}[-/.年]\d\d?[-/.月]\d\d?日?|\d\d?[-/.]\d\d?[-/.]\d\d(?:\d\d)?"
    r"|\d\d?\.?[- ][^\W\d]{3,9}\.?[- ]\d\d(?:\d\d)?|[^\W\d]{3,9}\.? \d\d?,? \d{4})(?:[ t]\d.*)?"
    r"|(?:19|20)\d\d(?:0[1-9]|1[0-2])(?:0[1-9]|[12]\d|3[01])"
)


# Headers
_TIMES = "(life ?)?times?|life|hours?|days?|weeks?|months?|years?|cycles|age"
_MORE_TIMES = "hrs?|minutes|seconds|km|miles|mileage|duration|tt[fe]|zeit|stunden|temps|tiempo"
TIME_NAME = re.compile(f"{_TIMES}|t|x")
TIME_WORD = _within(f"{_TIMES}|{_MORE_TIMES}")
INDEX_NAME = re.compile(r"|#|unnamed.*|index|rownames|row|obs|no\.?|nr\.?|(.* )?id|serial.*|s/?n")
UNIT_NAME = re.compile(r"(unit|item|part|specimen|patient|subject)( ?(no\.?|nr\.?|number|#))?")
DATE_NAME = _within("dates?|datum|fecha|timestamp")
NOTE_NAME = re.compile(r"(notes?|comments?|remarks?)")
COUNT_NAME = re.compile(
    r"n|(.* )?(counts?|freq\w*|qty|quantity|units|weights|failures|anzahl)|number.*"
)
STATUS_NAME = re.compile(
    r"(.* )?(status|state|event|delta|failed|observed|outcome|(failure|fail) (mode|cause|type))"
)
FAILURES_NAME = _within(r"fail\w*|deaths?|events|ausf[aä]ll\w*")
_CENSOR = "susp|cens(?!us|e)|cen[zc][ou]r|[cz]en[sz][ui]r|zensi|cnsr|ценз|删失|打ち?切"
SUSPENSIONS_NAME = re.compile(f"{_CENSOR}|unfail|survivors")
# Under the first kind of name a 1 is a failure. Under the second it may well be a survivor.
ONE_IS_FAILURE = re.compile(
    r"((is|has) ?)?(status|state|events?|delta|d|e|fail(ed|ure)?|dead|death|died|observed)"
    r"( (status|flag|indicator|observed))?\??"
)
ONE_MAY_SURVIVE = re.compile(
    f"{_CENSOR}|=|"
    + _within(
        "c|rc|cen|cns|csr|sensor(ed)?|(is)?alive|living|surviv(ed|ors?|ing|es)|running|working"
        "|operating|ok|in ?service|intact|active|pass(ed)?|success|withdrawn|lost|run ?out"
        r"|(un|not ?|non-?)fail\w*|no (failure|event)|(event|failure)[- ]free"
    ).pattern
)
_LOWER = r"start\w*|left|lower|begin\w*|last inspect\w*|from$|l|tl"
_ENTRY = r"entry|enter\w*|\w*trunc\w*|t0|tstart|initial|enrol\w*|eintritt\w*"
LOWER_NAME, ENTRY_NAME = _within(_LOWER), _within(_ENTRY)
# The name of an earlier age has no words but these and those for times.
BESIDE_EARLIER = _within(f"{_LOWER}|{_ENTRY}|at|of|on|in|study|delayed|bound|limit|h|t")
INSPECTION_NAME = _within(r"inspect\w*|left|lower|l|tl")
UPPER_NAME = _within("end|stop|tstop|exit|right|upper|to$|r|tr")
# Weibull++ names its columns so that they can mean nothing else.
OWN_NAMES = {"event": re.compile(r"state \(?f or s\)?"), "count": re.compile("number in state")}
