# docs/claims.md explains the keys.
$schema: https://json-schema.org/draft/2020-12/schema
description: "claims by name, as in `{near-optimal: {solver: mine, measure: ratio, at_most: 1.5}}`"
type: object
propertyNames: {$ref: "#/$defs/name"}
additionalProperties:
  description: keys and values, with `solver`, `measure`, and `at_most` or `at_least`
  type: object
  additionalProperties: false
  required: [solver, measure]
  properties:
    solver: {$ref: "#/$defs/name"}
    measure: {$ref: "#/$defs/name"}
    at_most: {description: a number, type: number}
    at_least: {description: a number, type: number}
    families:
      description: "a family's name, or a list of different ones"
      type: [string, array]
      minItems: 1
      uniqueItems: true
      items: {$ref: "#/$defs/name"}
$defs:
  name: {description: a name on one line, type: string, pattern: '^[^\x00-\x1f\ud800-\udfff]+\Z'}
