"""The incident as it stands at the moment of a re-plan."""

from abrp_geo.model.plan import PlanData
from abrp_geo.planning.incident import Incident, check_incident
from abrp_geo.planning.replan.cohorts import Headcount
from abrp_geo.planning.replan.news import News, last_revision
from abrp_geo.planning.replan.progress import Clock
from abrp_geo.planning.replan.request_updates import RequestUpdates
from abrp_geo.planning.replan.stage_updates import StageUpdates
from abrp_geo.roads.map.roadmap import RoadMap


class Situation:
    """`incident` is the whole of it, with those who are in already."""

    def __init__(self, old: PlanData, news: News, roadmap: RoadMap) -> None:
        self.old, self.news, self.earlier = old, news, last_revision(old)
        clock = Clock(old, self.earlier, news.at_s, roadmap)
        self.progress = {v.id: clock.progress(v, news.late.get(v.id, 0)) for v in old.vehicles}
        self.headcount = Headcount(old, self.earlier, self.progress)
        self.stage = StageUpdates(old, self.earlier, news, self.progress, self.headcount.beds_taken)
        self.breakdowns = {
            vehicle: fix.rounded
            for vehicle in self.stage.broken
            if (fix := self.progress[vehicle].fix)
        }
        for vehicle, location in self.breakdowns.items():
            self.headcount.set_down(vehicle, location)
        self.requests = RequestUpdates(old, self.earlier, news, self.headcount)

        vehicles = tuple(self.stage.vehicles.values())
        profiles = {profile.name: profile for profile in old.profiles} | dict(news.profiles)
        self.incident = Incident(
            requests=self.requests.requests,
            facilities=tuple(self.stage.facilities.values()),
            vehicles=vehicles,
            profiles=tuple({v.profile: profiles[v.profile] for v in vehicles}.values()),
            closures=self.stage.closures,
            settings=news.settings,
            skipped=tuple(self.requests.skipped),
            source=news.requests.source or "the plan",
        )
        check_incident(self.incident)
        self.old_requests = {request.id: request for request in old.requests}
        self.new_requests = {request.id: request for request in self.incident.requests}

    @property
    def is_afresh(self) -> bool:
        """The old plan is of no use to another method, or under another promise of delay."""
        old, new = self.old.settings, self.news.settings
        return self.news.afresh or (self.old.method, old.max_delay) != (new.method, new.max_delay)
