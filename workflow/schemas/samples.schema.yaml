$schema: https://json-schema.org/draft/2020-12/schema
description: One row of a sample sheet. Empty cells are left out before the check.
type: object
additionalProperties: false
required: [file] # unless the sheet has no such column, and describes the other inputs' samples
properties:
  sample:
    type: string
    minLength: 1
    description: the sample's name, or drop the column to keep the files' own names
  file:
    type: string
    description: the path of the caller's file, from the sheet's folder
  purity:
    type: number
    exclusiveMinimum: 0
    maximum: 1
    description: the share of tumour cells, above 0 and at most 1, or NA
  ploidy:
    type: number
    exclusiveMinimum: 0
    maximum: 20
    description: the tumour cells' mean copy number, above 0 and at most 20, or NA
  patient:
    type: string
    description: a name that the samples of one patient share
  time:
    type: number
    description: a number, or a word such as diagnosis or relapse, which becomes one before the check
  sex:
    enum: [female, male]
    description: female or male, F or M, XX or XY, or NA
  stratum:
    type: string
    description: the sample's group, such as its tumour type, for --strata stratum
