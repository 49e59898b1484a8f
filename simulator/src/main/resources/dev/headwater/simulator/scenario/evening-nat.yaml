# Halkes and Pouwelse (UDP NAT and Firewall Puncturing in the Wild, 2011) found 21% of peers directly connectable, 64%
# behind routers that allow hole punching, and 11% behind symmetric ones. The other 4% count as having no UDP here.
version: 1
extends: evening
description: The same evening, with viewers behind a published mix of home routers
viewers: {unreachable: 0}
nat: {cone: 0.64, symmetric: 0.11, no-udp: 0.04}
