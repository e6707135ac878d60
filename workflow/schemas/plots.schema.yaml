$schema: https://json-schema.org/draft/2020-12/schema
description: "plots by name, as in `{time-by-n: {kind: line, x: n, y: seconds}}`"
type: object
additionalProperties:
  description: "keys and values, as in `{kind: line, x: n, y: seconds}`"
  type: object
  additionalProperties: false
  required: [kind, x]
  properties:
    kind: {enum: [line, scatter, box, bar, ecdf]}
    x: &column {description: the name of a column of runs.csv, type: string, minLength: 1}
    "y": *column
    hue: *column
    facet: *column
    log:
      description: "`x`, `y` or `[x, y]`"
      type: [string, array]
      pattern: '^[xy]\Z'
      items: {enum: [x, "y"]}
    average: {enum: [median, mean]}
    families: &names
      description: a name, or a list of names
      type: [string, array]
      minItems: 1
      items: {description: a name, type: string}
    solvers: *names
    xlabel: &text {description: text, type: string, pattern: '\S'}
    ylabel: *text
    caption: *text
  allOf:
    - if: {properties: {kind: {const: ecdf}}}
      then:
        properties:
          "y": {description: "no `y`, since an ecdf shows the share of the instances up to each `x`", not: {}}
    - if: {properties: {kind: {enum: [line, scatter, box, bar]}}}
      then: {required: ["y"]}
    - if: {properties: {kind: {enum: [scatter, box, ecdf]}}}
      then:
        properties:
          average: {description: "no `average`, which only a line or a bar has", not: {}}
