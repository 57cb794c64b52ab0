"""Makes the rules of motion callable from Numba. Import them from here in compiled code."""

from numba.extending import register_jitable

from spiderrepro import team

can_reach_substrate = register_jitable(team.can_reach_substrate)
landing_u = register_jitable(team.landing_u)
leash_allows = register_jitable(team.leash_allows)
leash_ceiling = register_jitable(team.leash_ceiling)
leash_floor = register_jitable(team.leash_floor)
leaving_u = register_jitable(team.leaving_u)
on_substrate = register_jitable(team.on_substrate)
position = register_jitable(team.position)
right_leg_step = register_jitable(team.right_leg_step)
