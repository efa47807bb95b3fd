"""The package's messages are written for the command line. Here they get the desk's words."""

import re
from pathlib import Path

from abrp_geo.desk.store.uploads import FOLDER
from abrp_geo.model.plan import PlanData

METHODS: dict[str, str] = {
    "gr": "In order of calling",
    "ordered": "In order of calling, fine-tuned",
    "regroup": "Neighbours together",
}
_MORE = "under “More about this file”"
# Within a remedy, what each flag is at the desk. The first that fits is taken.
_PHRASES = (
    (r"Name (them|one) with --column .*?\.$", "Say which in the menus of its columns."),
    (r"Choose one with --column .*?\.$", "Choose one in the menus of its columns."),
    (r"Say which is which: --column .*", "Say which is which in the menus of its columns."),
    (r"or name the columns with --column .*?\.$", "or say which is which in their menus."),
    (r"name it with --column (\S+)=NAME", r"rename it to “\1” in the file"),
    (r"give --column oneway=", "take that field out of the file"),
    (r"--column [^=]*=(.*?): no file has (that column)\..*", r"“\1”: no file has \2."),
    (r"add `--column .*?`", "choose it in that column's menu"),
    (r"`--column [^`]*=` ends this warning\.", ""),
    (r"with `--column [^`]*=`", "by setting its menu to “Not used”"),
    (r"`--column .*?`", "set that column's menu"),
    (r"Choose one (with --layer NAME|as \").*", f"Name one as the sheet or layer, {_MORE}."),
    (r"Give --date-order dmy or --date-order mdy", f"Choose the order of dates {_MORE}"),
    (r"--crs (EPSG:\d+)", rf"\1, {_MORE}"),
    (r"--encoding\.", f"the encoding, {_MORE}."),
    (r"--encoding", "The encoding"),
    (r"add --where \"(.*?)\"", rf"keep only rows where \1, {_MORE}"),
    (r"--where", "“Keep only rows where”"),
    (r"--crs", "The coordinate system"),
    (r"--capacity", "the seats"),
    (r"--start", "the time when vehicles leave"),
    (r"--method regroup", f"“{METHODS['regroup']}”"),
    (r"--method ordered", f"“{METHODS['ordered']}”"),
    (r"^(gr|ordered) does not", "This method does not"),
    (r"--objective last", "the aim of the last arrival"),
    (r"--max-delay", "The longest extra wait"),
    (r"--afresh", "Planning afresh"),
    (r"Set it with --drive-on", "Set it under “More settings”"),
    (r"Use --late", "Mark it as late"),
    (r"--cancel (the|them)", r"cancel \1"),
    (r"^--(cancel|out-of-service|broken-down|late|reopen): the", "The"),
    (r"--at is", "That time is"),
    (r"--late must", "The delay, in seconds, must"),
    (r"--load-time must", "The time to board must"),
    (r"--unload-time must", "The time to get off must"),
    (r"--(walk|slowdown) must", r"The \1 must"),
    (r"--vehicles must", "The number of vehicles must"),
    (r"--vehicle ", "The profile "),
    (r"--facility", "the facilities"),
    (r"give the area with --bbox or --roads", "choose a road file"),
    (
        r"Give --roads a layer of streets, .*",
        "Choose a layer of streets, or an OSM file.",
    ),
    (r"Check the path given to --roads", "Put it back where it was, or choose another"),
    (r" For more: --place", ""),
    (r"--bbox must", "The area must"),
    (r"give --bbox or --roads in place of --place", "choose a road file"),
    (r"with --place or --bbox", "by giving a facility's latitude and longitude"),
    (r"give a road file with --roads", "choose a road file"),
    (r"a smaller --bbox", "a smaller area"),
    (r"(or use|Give) --bbox( for another)?", r"\1 a road file"),
    (r" with --roads", ""),
    (r"--roads takes", "The desk takes"),
    (r" --refresh fetches today's\.", ""),
    (r"(, or c|\. C)hoose another --out", ""),
    (r" See changes\.csv\.", ""),
    (r"^the (requests|facilities|vehicles|closures) table: ", "What was typed: "),
)


def plainly(message: str, folder: Path) -> str:
    """Files go by their own names."""
    message = re.sub(rf"{re.escape(str(folder))}[/\\]({FOLDER}[/\\]\w+[/\\])?", "", message)
    for flagged, words in _PHRASES:
        # Part of a user's word is no flag.
        pattern = rf"(?<!\w){flagged}" if flagged.startswith("--") else flagged
        message = re.sub(pattern, words, message, flags=re.MULTILINE)
    return message.strip()


def disk_problem(error: OSError) -> str:
    return f"{error.filename or 'A file'}: {error.strerror}. Check the disk."


def news_lines(plan: PlanData) -> list[str]:
    """What a revision has changed, without its heading and its calls for the radio."""
    if plan.revision is None:
        return []
    calls = {f"{one.id}: {one.instruction} {one.sheet_note}" for one in plan.revision.vehicles}
    return [
        line
        for line in plan.revision.changes[1:]
        if line not in calls and not re.match(r"[\d,]+ more vehicles are in radio\.csv", line)
    ]
