# What shop.py needs, and the tools that check it.
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python=3.12
  - python-confluent-kafka=2.14
  # The client's schema registry support needs these, but its package does not bring them.
  - attrs
  - authlib
  - cachetools
  - fastavro
  - httpx
  # For its JSON Schema and Protobuf serializers.
  - googleapis-common-protos
  - jsonschema
  - orjson
  - protobuf
  - mypy=1.20
  - ruff=0.16
