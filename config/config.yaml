# The paper's settings. docs/reference.md explains each key.

# The cohort: your own files, or one to download. With neither, a synthetic cohort is made.
input: []
download: null

# From copy number to a binary matrix.
build: hg19
baseline: diploid
events: gain # also what a 0/1 matrix holds; null if that is not known
gain: null # 2.2, or 2.5 with baseline ploidy
loss: null # 1.8, or 1.5 with baseline ploidy
amp: 1.5
include_x: false
acrocentric: follow-q
rule: mean
share: 0.8
min_coverage: 0.5
cell_fractions: false
format: auto
columns: {}
scale: auto
unlisted: missing
regions: null
features: []
focal: null # auto, a file or genes
mutations: []
genes: null # known drivers
sequenced: null # those in the mutations
where: [] # as Type=LGG,GBM
strata: [] # as Type; needs model genome or auto

# The fit.
rank: 4
model: paper
hyperparameters:
  a: [1, 1]
  b: [1, 1]
  c: [1, 1]
  d: [1, 1]
  p11: null # learned
  p10: null
start: asso
chains: 4
sweeps: 100000
burn_in: 20000
seed: 1
refits: 0
threads: null

# What to compare the cohort's factors with.
annotations: null
annotation_columns: []
adjust: []
survival_time: null
survival_event: null
survival_start: null
survival_entry: null
groups: false

# Cancers whose entries of the atlas to test in the cohort, as myeloma, or all.
atlas: []
# A folder of local copies of the files that the target `atlas` builds it from.
atlas_files: null

# A saved fit to test in this cohort, as {fit: DIR, changes: [build]}.
compare: null

# Names and sizes in the cohort's figures and page. None of them changes a number.
manuscript:
  factor_names: {}
  column_labels: {}
  level_labels: {}
  time_unit: null
  axis_unit: null
  follow_up: null
  width: null
  font: null

# The two scenarios, and their replicates, which run shorter chains.
simulation:
  noise: 0.2
  replicates: 100
  experiment_replicates: 20
  sweeps: 3000
  burn_in: 1500
  noise_levels: [0, 0.1, 0.2, 0.3, 0.4]
