# A district heating plant with a gas boiler, a heat pump and a store: that of oemof-solph's tutorial.
# It is linear, so its optimum is exact.
# For another site, replace series.csv with a file that has the same columns.
name: district
objectives: [cost]

economics:
  interest_rate: 0.05
  lifetime_years: 20

buses:
  - {name: power, carrier: electricity}
  - {name: gas, carrier: fuel}
  - {name: network, carrier: heat}

demands:
  - name: heat
    served_by: network
    power_kw: {file: series.csv, column: heat_kw}

equipment:
  - name: grid
    grid:
      bus: power
      import_price_per_kwh: {file: series.csv, column: import_price_per_kwh}  # may be negative

  - name: fuel
    fuel_supply:
      bus: gas
      price_per_kwh: {file: series.csv, column: gas_price_per_kwh}

  - name: boiler
    investment: {per_size: 60}
    boiler:
      size_kw: {max: 50000}
      fuel_from: gas
      heat_to: network
      efficiency: 0.95
      upkeep_per_kwh: 0.0011

  - name: heat_pump
    investment: {per_size: 500}  # per kW of heat
    heat_pump:
      size_kw: {max: 50000}
      power_from: power
      heat_to: network
      cop: 3.5
      upkeep_per_kwh: 0.0012

  - name: store
    investment: {per_size: 1.06}
    store:
      capacity_kwh: {max: 1000000}
      bus: network
      loss_per_h: 0.001
      max_charge_per_h: 0.041666666666666664  # 1/24: it takes a day to fill
      max_discharge_per_h: 0.041666666666666664
      upkeep_per_kwh: 0.0001
