"""The default method, `joint`: it chooses shifts' times and their workers together.

It is a memetic algorithm whose local search is simulated annealing. Read it in this order:

joint
    The method from end to end.
initial
    The roster from which it starts.
memetic
    The population, its crossover, and when to stop.
sections
    What replaces the population at a large site: one long anneal, run on parts of the staff side by side.
annealer
    Shares the budget among anneals, and runs them on threads.
schedule
    The temperatures, prices and mix of moves along one anneal.
state
    One roster under search, as Python sees it.
packing
    Turns the grid into the kernel's arrays.
kernel
    The compiled inner loop: moves, their costs, and acceptance.
roles
    Afterwards, says who fills which role when. Every method ends with this.

All tuning is in `parameters`, except what is compiled in, which is in `kernel.parameters`.
"""
