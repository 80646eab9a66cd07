# The paper's test case 1, with OPM Flow. `npm run paper` makes the rock and the observations from seeds, and
# runs a copy of this study for each history and method. See docs/paper.md.
name: paper

prior:
  adapter: flow
  deck: CASE.DATA
  # Whole report steps and loose tolerances take a third off the time of a run.
  command:
    - flow
    - --full-time-step-initially=true
    - --newton-max-iterations=40
    - --use-update-stabilization=false
    - --tolerance-cnv=0.2
    - --tolerance-mb=1e-4
  members: 100
  # One file for each member holds both properties. The deck includes it as rock.inc.
  grids:
    PORO: { path: 'rock/{{REAL}}.inc', as: rock.inc, min: 0.02, max: 0.42 }
    PERMX: { path: 'rock/{{REAL}}.inc', as: rock.inc, log: true, min: 100, max: 15000 }

observations:
  path: reference/observations.csv

inversion:
  method: es-mda # like the paper: four assimilations, 99% of the energy and no localization

seed: 1
