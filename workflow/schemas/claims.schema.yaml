$schema: https://json-schema.org/draft/2020-12/schema
description: claims by name
type: object
