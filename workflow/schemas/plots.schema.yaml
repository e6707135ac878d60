$schema: https://json-schema.org/draft/2020-12/schema
description: plots by name
type: object
