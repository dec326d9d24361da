# Power, hot water and cooling for a housing complex: the plant of Fuentes-Cortés et al. (2016),
# "Integrated design and control of multigeneration systems for building complexes".
# For another site, replace series.csv with a file that has the same columns.
name: housing
objectives: [cost, co2, water]

site:
  air_c: {file: series.csv, column: air_c}
  mains_c: {file: series.csv, column: mains_c}
  irradiance_w_per_m2: {file: series.csv, column: irradiance_w_per_m2}

economics:
  annuity_per_year: 0.23

buses:
  - {name: power, carrier: electricity}
  - {name: gas, carrier: fuel}
  - {name: chilled_water, carrier: cooling}

demands:
  - name: electricity
    served_by: power
    power_kw: {file: series.csv, column: electricity_kw}
  - name: hot_water
    served_by: tank  # tank water, tempered with mains water
    hot_water:
      flow_kg_per_h: {file: series.csv, column: hot_water_kg_per_h}
      temperature_c: 50
  - name: cooling
    served_by: chilled_water
    power_kw: {file: series.csv, column: cooling_kw}

equipment:
  - name: grid
    grid:
      bus: power
      import_price_per_kwh: {file: series.csv, column: import_price_per_kwh}
      export_price_per_kwh: 0.066
      co2_kg_per_kwh: 0.35

  - name: fuel
    fuel_supply:
      bus: gas
      price_per_kwh: 0.02
      co2_kg_per_kwh: 0.503  # the paper's figure, far above that of natural gas

  # Four candidate engines. Size, price and upkeep refer to electric output.
  - name: ice
    investment: {fixed: 100, per_size: 400}
    chp:
      <<: &engine  # what all four share
        fuel_from: gas
        power_to: power
        heat_to: tank
        supply_temperature_c: 90
        part_load: {polynomial: [0.1904, 2.4, -1.59]}
      size_kw: {max: 15800}
      electric_efficiency: 0.3725
      thermal_efficiency: 0.475
      min_load: 0.35
      upkeep_per_kwh: 0.015

  - name: microturbine
    investment: {fixed: 100, per_size: 450}
    chp:
      <<: *engine
      size_kw: {max: 12500}
      electric_efficiency: 0.26
      thermal_efficiency: 0.475
      min_load: 0.60
      upkeep_per_kwh: 0.065

  - name: fuel_cell
    investment: {fixed: 100, per_size: 2500}
    chp:
      <<: *engine
      size_kw: {max: 2000}
      electric_efficiency: 0.38
      thermal_efficiency: 0.50
      min_load: 0.50
      upkeep_per_kwh: 0.015

  - name: stirling
    investment: {fixed: 100, per_size: 450}
    chp:
      <<: *engine
      size_kw: {max: 1500}
      electric_efficiency: 0.30
      thermal_efficiency: 0.60
      min_load: 0.425
      upkeep_per_kwh: 0.015

  - name: solar
    optional: true
    investment: {fixed: 30, per_size: 50}
    solar_collector:
      area_m2: {max: 1500}
      heat_to: tank
      optical_efficiency: 0.75
      loss_w_per_m2_k: 4
      supply_temperature_c: 70
      upkeep_per_kwh: 0.001

  - name: tank
    investment: {fixed: 120, per_size: 125}
    open_tank:
      volume_m3: {min: 1, max: 200}
      min_temperature_c: 70
      max_temperature_c: 90
      min_fill: 0.1
      loss_w_per_m2_k: 1

  # With no size given, it is as large as the peak cooling needs.
  - name: chiller
    investment: {fixed: 10, per_size: 100}
    absorption_chiller:
      heat_from: tank
      cooling_to: chilled_water
      cop: 1.75  # the paper's figure, higher than real chillers reach
      upkeep_per_kwh: 0.012

groups:
  - at_most_one: [ice, microturbine, fuel_cell, stirling]
