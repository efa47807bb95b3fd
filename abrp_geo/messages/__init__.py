"""Everything that we tell users, as data: `messages.file_too_large(path, size, limit)`.

A `Message` is a code with typed parameters. The `catalogue` has each code's wording, which the
terminal, the desk and the pack render. Code decides by a message's code, never by its words.
"""

from abrp_geo.messages.catalogue.addresses import *
from abrp_geo.messages.catalogue.clocks import *
from abrp_geo.messages.catalogue.columns import *
from abrp_geo.messages.catalogue.command_line import *
from abrp_geo.messages.catalogue.common import *
from abrp_geo.messages.catalogue.curves import *
from abrp_geo.messages.catalogue.desk import *
from abrp_geo.messages.catalogue.directions import *
from abrp_geo.messages.catalogue.fleet import *
from abrp_geo.messages.catalogue.forecasts import *
from abrp_geo.messages.catalogue.formats import *
from abrp_geo.messages.catalogue.given_trips import *
from abrp_geo.messages.catalogue.notices import *
from abrp_geo.messages.catalogue.options import *
from abrp_geo.messages.catalogue.orders import *
from abrp_geo.messages.catalogue.output import *
from abrp_geo.messages.catalogue.planning import *
from abrp_geo.messages.catalogue.quantities import *
from abrp_geo.messages.catalogue.queues import *
from abrp_geo.messages.catalogue.replanning import *
from abrp_geo.messages.catalogue.reports import *
from abrp_geo.messages.catalogue.roads import *
from abrp_geo.messages.catalogue.sheets import *
from abrp_geo.messages.catalogue.solving import *
from abrp_geo.messages.catalogue.standing import *
from abrp_geo.messages.catalogue.system import *
from abrp_geo.messages.catalogue.tables import *
from abrp_geo.messages.catalogue.zones import *
from abrp_geo.messages.message import Message as Message
