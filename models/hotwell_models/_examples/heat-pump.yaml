# An air-source heat pump and a gas boiler heat one tank. A hotter tank stores more, but lowers the COP.
# For another site, replace series.csv with a file that has the same columns.
name: heat-pump
objectives: [cost]

site:
  air_c: {file: series.csv, column: air_c}

economics:
  annuity_per_year: 0.1

buses:
  - {name: power, carrier: electricity}
  - {name: gas, carrier: fuel}

demands:
  - name: heat
    served_by: tank
    power_kw: {file: series.csv, column: heat_kw}

equipment:
  - name: grid
    grid:
      bus: power
      import_price_per_kwh: {file: series.csv, column: import_price_per_kwh}

  - name: fuel
    fuel_supply:
      bus: gas
      price_per_kwh: 0.12

  - name: heat_pump
    investment: {per_size: 600}  # per kW of heat
    heat_pump:
      size_kw: {max: 3000}
      power_from: power
      heat_to: tank
      # 45% of the Carnot limit, from the air to 5 K above the tank.
      carnot: {quality: 0.45, approach_k: 5}

  - name: boiler
    investment: {per_size: 100}
    boiler:
      size_kw: {max: 3000}
      fuel_from: gas
      heat_to: tank
      efficiency: 0.9

  - name: tank
    investment: {per_size: 300}
    closed_tank:
      volume_m3: {min: 1, max: 200}
      min_temperature_c: 50
      max_temperature_c: 75
      loss_w_per_m2_k: 1
