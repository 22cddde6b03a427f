format: jb-book
root: index
parts:
  - caption: The paper, replicated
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
  - caption: "Beyond the paper: this book's own work"
    numbered: 1
    chapters:
      - file: chapters/10_recovering_the_numbers
      - file: chapters/11_are_the_spells_real
      - file: chapters/12_since_2020
      - file: chapters/13_particle_filter
  - caption: Your market, and the answer
    numbered: 1
    chapters:
      - file: chapters/14_your_own_market
      - file: chapters/15_does_efficiency_evolve
  - caption: Reference
    chapters:
      - file: chapters/running
      - file: chapters/instructors
      - file: chapters/glossary
      - file: chapters/notation
      - file: chapters/exhibits
      - file: chapters/data_sources
      - file: chapters/files
      - file: chapters/command_line
      - file: chapters/api
      - file: chapters/speed
      - file: chapters/versions
      - file: chapters/bibliography
