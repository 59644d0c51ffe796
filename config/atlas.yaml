# What `make atlas` builds the atlas from. docs/atlas.md describes the method and the sources.
# Each file stays under its owners' terms.

# Raise it whenever the shipped tables change.
version: 1

# A local copy has the file's name, with or without .gz. Checksums are of the uncompressed text,
# and the first is that of the file at `url`. A file without one is used only if there is a copy.
files:
  tcga_taylor2018_S2_armcalls.tsv:
    url: https://raw.githubusercontent.com/markowetzlab/Drews2022_CIN_Compendium/10495f62e1d045ae7cb62e032e36727e9f7a7dee/Section%201%20-%204%20Signature%20Discovery/input/external/Taylor2018_S2.csv
    sha256: [7d5e513e87dff69629673c9a086bdf76f478fba1d5acc7a3185be0155a89aa1e]
  tcga_mutations.tsv:
    url: https://raw.githubusercontent.com/cbg-ethz/pancancer-clustering/2c86d18e47216c1d20ed8d8eac4b9c2d89f32dee/data/binary-mutation-matrix.txt
    sha256: [1c1f67378f7bd6de74033818cb9afda6261616b39aab0e598a18a2d0d6ace58a]
  tcga_clinical.tsv:
    sha256: [8aa7f739f7d0595eb56f71bfe5f43af0df5a6a574543f97645e38ec2ceda5489]
  commpass_gistic_broad_values_by_arm.txt:
    url: https://raw.githubusercontent.com/andrea-poletti-unibo/1q-13_paper/27b9f24bb5cb2cc05a9108a38c1e82f975b41ea4/data/GISTIC_run175814_CoMMpass/jointsize50.broad_values_by_arm.txt
    sha256: [c33efd34d8fd578616f8d73208d1306aceb66dd9d7a0205f5466ee62afade86a]
  commpass_clinical.tsv:
    url: https://raw.githubusercontent.com/andrea-poletti-unibo/1q-13_paper/27b9f24bb5cb2cc05a9108a38c1e82f975b41ea4/data/clinical_data_COMMPASS-IA13_210122.txt
    sha256:
      - 8b8abbcd82af5c5c4371ca527d49d19d4190967e59a276c41a15d0e4297b114a
      - 250dd24378e31cb1a824ff2b0fa8dc51b263637cdd3c8b0cb8f23300d74adcb0 # some of its columns
  smouldering_myeloma.seg:
    url: https://raw.githubusercontent.com/andrea-poletti-unibo/MS_TiMMing/3460cb6b79c18848ff118b13677c54c56b38b517/data/Bustoros_WES/IGV-file_dataprep_segments_Bus-ALL.seg
    sha256: [c4e1f9395c54926faaaafe09f791b1ea9d0d554c9017379d18bb72ca8c11e714]
  msk_met_arm_calls.tsv:
    sha256: [1738c49f9f1d3842cb8247d301610bf81e4097e319ed6a16454dbe4f2e04a517]
  pcawg_segments.tsv:
    sha256: [b467b3b58051e1c98eb09703d1f961734903ce006584b5bb2747d4ff90384894]
  pcawg_samples.tsv:
    sha256: [e4cac16ace4c5b7a997a91b885d70660642e16b06a53cf224be200f57498c0b8]

# The cohorts that are fitted. Each cancer has its values of `column`, or null for all the samples.
sources:
  TCGA:
    calls: tcga_taylor2018_S2_armcalls.tsv
    column: Type
    cancers: {
      ACC: ACC, BLCA: BLCA, BRCA: BRCA, CESC: CESC, CHOL: CHOL, COAD: COAD, DLBC: DLBC, ESCA: ESCA,
      GBM: GBM, HNSC: HNSC, KICH: KICH, KIRC: KIRC, KIRP: KIRP, LAML: LAML, LGG: LGG, LIHC: LIHC,
      LUAD: LUAD, LUSC: LUSC, MESO: MESO, OV: OV, PAAD: PAAD, PCPG: PCPG, PRAD: PRAD, READ: READ,
      SARC: SARC, SKCM: SKCM, STAD: STAD, TGCT: TGCT, THCA: THCA, THYM: THYM, UCEC: UCEC, UCS: UCS,
      UVM: UVM
    }
    mutations: tcga_mutations.tsv
    subtypes: tcga_clinical.tsv
    subtype_columns: {Subtype_Selected: null} # its values name the subtypes
  CoMMpass:
    calls: commpass_gistic_broad_values_by_arm.txt
    cancers: {MM: null}
    subtypes: commpass_clinical.tsv
    subtype_columns:
      SeqWGS_WHSC1_CALL: t(4;14)
      SeqWGS_CCND1_CALL: t(11;14)
      SeqWGS_MAF_CALL: t(14;16)
      SeqWGS_MYC_CALL: MYC translocation

# The cohorts in which the entries are tested, once they have been chosen.
second_cohorts:
  MSK-MET:
    calls: msk_met_arm_calls.tsv
    column: Type
    cancers: {BRCA: Breast, COAD: Colorectal, READ: Colorectal, LUAD: Lung}
  PCAWG:
    calls: pcawg_segments.tsv
    samples: pcawg_samples.tsv
    column: histology
    baseline: ploidy # as TCGA's calls have
    cancers:
      BRCA: Breast-AdenoCA,Breast-LobularCA
      CHOL: Biliary-AdenoCA
      DLBC: Lymph-BNHL
      ESCA: Eso-AdenoCA
      KIRC: Kidney-RCC.clearcell
      LIHC: Liver-HCC
      OV: Ovary-AdenoCA
      PAAD: Panc-AdenoCA
      PRAD: Prost-AdenoCA
      SKCM: Skin-Melanoma.cutaneous
      STAD: Stomach-AdenoCA
  smouldering myeloma:
    calls: smouldering_myeloma.seg
    cancers: {MM: null}
