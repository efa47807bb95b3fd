"""A study in words and tables, for the terminal and for the report."""

from collections import defaultdict
from collections.abc import Sequence
from statistics import mean, median

from abrp_geo.clock import duration_text
from abrp_geo.model.study import Finding, Option, Run, StudyData, no_fleet_would_do
from abrp_geo.write.brief import Brief, percent, target_text, timing_assumptions
from abrp_geo.write.terminal_text import printable, table
from abrp_geo.write.wording import aim_notes, counted, people_text

_MOST_ANSWERS = 4


def labels_of(study: StudyData, *, with_seats: bool = True) -> dict[Option, str]:
    """Name each option by what sets it apart. Without the seats, that may be nothing."""
    options = [finding.option for finding in study.findings]
    wording = {"facility": "{}", "closures": "closures: {}", "method": "{}", "capacity": "{} seats"}
    varied = [key for key in wording if len({getattr(option, key) for option in options}) > 1]
    keys = (
        (varied or ["method", "capacity"]) if with_seats else [k for k in varied if k != "capacity"]
    )
    return {
        option: ", ".join(wording[key].format(getattr(option, key)) for key in keys)
        for option in options
    }


def runs_by_fleet(study: StudyData) -> dict[Option, dict[int, list[Run]]]:
    """Return each option's runs by the size of the fleet, the smallest first."""
    runs: dict[Option, dict[int, list[Run]]] = defaultdict(lambda: defaultdict(list))
    for run in sorted(study.runs, key=lambda run: run.vehicles):
        runs[run.option][run.vehicles].append(run)
    return runs


def study_brief(study: StudyData) -> Brief:
    """Return the answer for each option, the best first, and what they rest on."""
    runs, labels = runs_by_fleet(study), labels_of(study, with_seats=False)

    def merit(finding: Finding) -> tuple[float, ...]:
        most = runs[finding.option][max(runs[finding.option])]
        unserved, last_s = (
            mean(r.unserved_people for r in most),
            mean(r.last_arrival_s for r in most),
        )
        return not finding.smallest_fleet, finding.smallest_fleet or 0, unserved, last_s

    answers = [
        (f"For {labels[finding.option]}. " if labels[finding.option] else "")
        + _answer(study, finding, runs[finding.option])
        for finding in sorted(study.findings, key=merit)[:_MOST_ANSWERS]
    ]
    answers = list(dict.fromkeys(answers))
    if more := len(study.findings[_MOST_ANSWERS:]):
        answers.append(f"The table has {counted(more, 'more option')}.")
    return Brief(answers, study.place, study.made_on, _assumptions(study))


def _answer(study: StudyData, finding: Finding, fleets: dict[int, list[Run]]) -> str:
    """Say how many vehicles one option needs, on how many runs that rests, and who is left."""
    size = finding.smallest_fleet or max(fleets)
    runs, fleet = fleets[size], f"{counted(size, 'vehicle')} of {finding.option.capacity} seats"
    left, tried = _left_text(runs, study.people), counted(len(runs), "made-up incident")
    if no_fleet_would_do(runs):
        return f"No fleet is enough: {left}."
    who = "the rest" if left else f"all {people_text(study.people)}"
    opening = f"{left[0].upper()}{left[1:]}. " if left else ""
    if study.deadline_s is None:
        last = duration_text(median(run.last_arrival_s for run in runs))
        return f"{opening}{fleet} can bring in {who} within {last}, in the median of {tried}."
    target, met = target_text(study.deadline_s), sum(run.meets(study.deadline_s) for run in runs)
    if finding.smallest_fleet is None:
        return (
            f"{opening}No fleet that was tried is enough to bring in {who} within {target}. The "
            f"largest, {fleet}, did so in {met} of {tried}."
        )
    text = f"{opening}{fleet} can bring in {who} within {target}: they did in {met} of {tried}."
    if size - finding.too_few > 1:
        untried = f"between {finding.too_few} and {size}" if finding.too_few else "smaller"
        text += f" Fewer may do, since nothing {untried} was tried."
    return text


def _mean_unserved(runs: Sequence[Run]) -> tuple[float, float]:
    """Return the mean number of people with no bed, and of those who cannot be fetched."""
    without_a_bed = mean(run.people_without_a_bed or 0 for run in runs)
    return without_a_bed, mean(run.unserved_people for run in runs) - without_a_bed


def _left_text(runs: Sequence[Run], people: int) -> str:
    """Say who is unserved and why, or nothing if nobody is."""
    without_a_bed, out_of_reach = _mean_unserved(runs)
    parts = []
    if without_a_bed:
        count = max(1, round(without_a_bed))
        parts.append(
            f"{count:,} of the {people_text(people)} {'has' if count == 1 else 'have'} no bed"
        )
    if out_of_reach:
        parts.append(f"{percent(out_of_reach / people)} of the people cannot be fetched by road")
    return ", and ".join(parts)


def _assumptions(study: StudyData) -> list[str]:
    where = (
        f"where {study.population} has them" if study.population else "along residential streets"
    )
    within = ", within the zones" if study.zones else ""
    fetched = "A vehicle fetches each person from their own door."
    if study.settings.walk:
        fetched = f"People may walk up to {study.settings.walk:g} m to a pick-up point."
    ends = "Each plan uses one facility, at which the vehicles start."
    if len(study.findings[0].facilities) > 1:
        ends = "Each plan uses all the facilities, and the vehicles start at the first."
    lines = [
        f"The {people_text(study.people)} of each incident are made up, and drawn {where}{within}.",
        f"{fetched} {ends}",
        *timing_assumptions(study.settings),
    ]
    if study.deadline_s is not None:
        count = len(study.incidents)
        lines.append(
            "A fleet is enough if it brings in all who can be reached in time, 9 times in 10. That "
            f"rests on {counted(count, 'run')} for each fleet"
            f"{', which is too few to show it' if count < 10 else ''}."
        )
    return lines + aim_notes(study.objective)


def study_rows(study: StudyData) -> list[list[str]]:
    """Return the table of the shares unserved and the vehicles needed, for each option."""
    header = ["Facility", "Closures", "Method", "Seats", "No bed", "No road"]
    if study.deadline_s is not None:
        header += ["Vehicles needed", "By forecast"]
    rows, by_fleet = [header], runs_by_fleet(study)
    for finding in study.findings:
        option = finding.option
        runs = by_fleet[option][finding.smallest_fleet or max(by_fleet[option])]
        shares = (f"{people / study.people:.1%}" for people in _mean_unserved(runs))
        rows.append(
            [option.facility, option.closures, option.method, str(option.capacity), *shares]
        )
        if study.deadline_s is not None:
            forecast = finding.forecast_fleet or ("none" if finding.fit else "-")
            rows[-1] += [_needed(finding, runs), str(forecast)]
    return rows


def _needed(finding: Finding, runs: Sequence[Run]) -> str:
    """Give the vehicles needed as a number only if one fewer was tried, and was too few."""
    smallest, too_few = finding.smallest_fleet, finding.too_few
    if smallest is None:
        return "no fleet is enough" if no_fleet_would_do(runs) else f"over {too_few}"
    if smallest - too_few == 1:
        return str(smallest)
    return f"{too_few + 1} to {smallest}" if too_few else f"{smallest} or fewer"


def study_time_rows(study: StudyData) -> list[list[str]]:
    """Return the table of median arrival times, for each option and fleet size."""
    rows = [["Facility", "Closures", "Method", "Seats", "Vehicles", "Mean", "90% in", "100% in"]]
    by_fleet = runs_by_fleet(study)
    for option in (finding.option for finding in study.findings):
        for vehicles, runs in by_fleet[option].items():
            if times := [
                (r.mean_arrival_s, r.p90_arrival_s, r.last_arrival_s) for r in runs if r.people
            ]:
                rows.append([*map(str, (*vars(option).values(), vehicles))])
                rows[-1] += [duration_text(median(column)) for column in zip(*times, strict=True)]
    return rows


def study_text(study: StudyData) -> str:
    """Return a study's answers, its two tables with their remarks, and its assumptions."""
    brief = study_brief(study)
    remarks = dict.fromkeys(finding.remark for finding in study.findings if finding.remark)
    size = f"{counted(len(study.incidents), 'incident')} of {people_text(study.people)}"
    lines = [*brief.answers, "", f"{size}; {counted(len(study.runs), 'run')}."]
    lines += [table(study_rows(study), left=3), *remarks]
    lines += ["", "In the median incident, for those who are served:"]
    lines += [table(study_time_rows(study), left=3), "", brief.assumptions_text()]
    return printable("\n".join(lines))
