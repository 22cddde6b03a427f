format: jb-book
root: index
parts:
  - caption: "Reproduction: the paper's data and methods"
    numbered: 1
    chapters:
      - file: chapters/01_introduction
      - file: chapters/02_literature
      - file: chapters/03_data
      - file: chapters/04_rolling_tests
      - file: chapters/05_models
      - file: chapters/06_results
      - file: chapters/07_conclusions
      - file: chapters/08_kalman_filter
      - file: chapters/09_state_space_forms
      - file: chapters/10_recovering_the_numbers
  - caption: Robustness, and later years
    numbered: 1
    chapters:
      - file: chapters/11_are_the_spells_real
      - file: chapters/12_since_2020
      - file: chapters/13_particle_filter
  - caption: A template for your own study
    numbered: 1
    chapters:
      - file: chapters/14_your_own_market
  - caption: "Extension: daily returns"
    numbered: 1
    chapters:
      - file: chapters/15_does_efficiency_evolve
  - caption: "Replication: new markets, by a plan"
    numbered: 1
    chapters:
      - file: chapters/16_replication
      - file: chapters/17_could_it_have_been_traded
  - caption: The report
    numbered: 1
    chapters:
      - file: chapters/18_report
  - caption: Reference
    chapters:
      - file: chapters/running
      - file: chapters/instructors
      - file: chapters/assignment
      - file: chapters/glossary
      - file: chapters/notation
      - file: chapters/exhibits
      - file: chapters/plan
      - file: chapters/plan_monthly
      - file: chapters/data_sources
      - file: chapters/files
      - file: chapters/command_line
      - file: chapters/core
      - file: chapters/api
      - file: chapters/speed
      - file: chapters/versions
      - file: chapters/bibliography
