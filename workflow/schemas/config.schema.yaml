$schema: https://json-schema.org/draft/2020-12/schema
description: >-
  The workflow's config, after config/config.yaml has filled in what was left out. A title says what
  to give, in error messages. The limits of each number are checked by bbmf's settings.
type: object
additionalProperties: false

$defs:
  path: {type: [string, "null"], minLength: 1, title: a path}
  paths:
    type: [string, array, "null"]
    minLength: 1
    items: {type: string, minLength: 1, title: a path}
    title: a path or a list of paths
  names:
    type: [string, array, "null"]
    items: {type: string, title: "a name, in quotes if it is a number"}
    title: a keyword, a path or a list of names
  endpoints:
    type: [string, array, "null"]
    items: {type: string, title: "a column's name, in quotes if it is a number"}
    title: a column's name or a list of them, in quotes if it is a number
  columns:
    type: [string, array]
    items: {type: string, title: "a column's name, in quotes if it is a number"}
    title: a list of column names
  number: {type: [number, "null"], title: a number}
  count: {type: [integer, "null"], title: a whole number}
  shapes:
    type: array
    items: {type: number, exclusiveMinimum: 0, title: a positive number}
    minItems: 2
    maxItems: 2
    title: "two positive numbers, as [1, 1]"
  noise: {type: number, minimum: 0, maximum: 0.5, title: a share from 0 to 0.5}
  unit: {enum: [days, weeks, months, years, null], title: "days, weeks, months or years"}
  replicates: {type: integer, minimum: 2, title: "a whole number, 2 or more"}

properties:
  input: {$ref: "#/$defs/paths"}
  download:
    type: [object, "null"]
    additionalProperties: false
    required: [url, sha256]
    title: a `url` and a `sha256`
    properties:
      url: {type: string, pattern: "^https?://", title: an http or https address}
      sha256: {type: string, pattern: "^[0-9a-f]{64}$", title: 64 hexadecimal digits}

  build: {enum: [hg19, hg38], title: hg19 or hg38}
  baseline: {enum: [diploid, ploidy], title: diploid or ploidy}
  events: {type: [string, array, "null"], title: "both, or a list from gain, loss, loh and amp"}
  gain: {$ref: "#/$defs/number"}
  loss: {$ref: "#/$defs/number"}
  amp: {type: number, title: a number}
  include_x: {type: boolean, title: true or false}
  acrocentric: {enum: [missing, follow-q], title: missing or follow-q}
  rule: {enum: [mean, share], title: mean or share}
  share: {type: number, title: a number}
  min_coverage: {type: number, title: a number}
  cell_fractions: {type: boolean, title: true or false}
  format: {type: string, title: "auto, or a format's name"}
  columns: {type: [object, string, "null"], title: "roles and columns, as {sample: ID}"}
  scale: {enum: [auto, log2, ratio, absolute], title: "auto, log2, ratio or absolute"}
  unlisted: {enum: [missing, normal], title: missing or normal}
  regions: {$ref: "#/$defs/path"}
  features: {$ref: "#/$defs/paths"}
  focal: {$ref: "#/$defs/names"}
  mutations: {$ref: "#/$defs/paths"}
  genes: {$ref: "#/$defs/names"}
  sequenced: {$ref: "#/$defs/names"}
  where:
    type: [string, array]
    items: {type: string, title: "a condition, as Type=LGG,GBM"}
    title: "a list of conditions, as Type=LGG,GBM"
  strata: {$ref: "#/$defs/columns"}

  rank: {anyOf: [{type: integer}, {const: auto}], title: a whole number or auto}
  model: {type: string, title: "auto, or a model's name"}
  hyperparameters:
    type: object
    additionalProperties: false
    title: "a section with the keys a, b, c, d, p11 and p10"
    properties:
      a: {$ref: "#/$defs/shapes"}
      b: {$ref: "#/$defs/shapes"}
      c: {$ref: "#/$defs/shapes"}
      d: {$ref: "#/$defs/shapes"}
      p11: {$ref: "#/$defs/number"}
      p10: {$ref: "#/$defs/number"}
  start: {enum: [spread, asso], title: spread or asso}
  chains: {type: integer, title: a whole number}
  sweeps: {$ref: "#/$defs/count"}
  burn_in: {$ref: "#/$defs/count"}
  seed: {type: integer, title: a whole number}
  refits: {type: integer, title: a whole number}
  threads: {type: [integer, "null"], minimum: 1, title: "a whole number, 1 or more"}

  annotations: {$ref: "#/$defs/paths"}
  annotation_columns: {$ref: "#/$defs/columns"}
  adjust: {$ref: "#/$defs/columns"}
  survival_time: {$ref: "#/$defs/endpoints"}
  survival_event: {$ref: "#/$defs/endpoints"}
  survival_start: {$ref: "#/$defs/endpoints"}
  survival_entry: {$ref: "#/$defs/endpoints"}
  groups: {type: boolean, title: true or false}

  atlas:
    type: [string, array, "null"]
    items: {type: string, title: "a cancer, as myeloma"}
    title: "a cancer, as myeloma, a list of them, or all"
  atlas_files: {$ref: "#/$defs/path"}

  compare:
    type: [object, "null"]
    additionalProperties: false
    required: [fit]
    title: "a saved fit, as {fit: DIR}"
    properties:
      fit: {type: string, minLength: 1, title: a path}
      changes:
        type: array
        items: {type: string, title: a key's name}
        title: "a list of the calling keys that replace the fit's, as [build]"

  manuscript:
    type: object
    additionalProperties: false
    title: a section like that of config/config.yaml
    properties:
      factor_names: {type: object, title: "names for factors, as {F1: Hyperdiploid}"}
      column_labels: {type: object, title: "labels for columns, as {iss: Stage}"}
      level_labels: {type: object, title: "labels for each column's groups, as {sex: {f: Women}}"}
      time_unit: {$ref: "#/$defs/unit"}
      axis_unit: {$ref: "#/$defs/unit"}
      follow_up: {$ref: "#/$defs/number"}
      width: {type: [string, number, "null"], title: "single, double, or millimetres"}
      font: {type: [string, "null"], title: "a font's name, as Arial"}

  simulation:
    type: object
    additionalProperties: false
    title: a section like that of config/config.yaml
    properties:
      noise: {$ref: "#/$defs/noise"}
      replicates: {$ref: "#/$defs/replicates"}
      experiment_replicates: {$ref: "#/$defs/replicates"}
      sweeps: {type: integer, title: a whole number}
      burn_in: {type: integer, title: a whole number}
      noise_levels:
        type: array
        minItems: 1
        uniqueItems: true
        items: {$ref: "#/$defs/noise"}
        title: a list of different shares from 0 to 0.5
