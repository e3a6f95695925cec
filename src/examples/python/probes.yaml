# How the JSON that probes.py publishes becomes SOAR's readings.
- topic: river.telemetry
  as: reward
  fields:
    experiment: /network
    arm: /station
    source: /device/serial
    value: /oxygen_mg_l
    time: /sampled_at
