# The reproduction on 870 real myelomas (MMRF CoMMpass IA13), as the GISTIC arm values of
# Terragna et al. 2024, Nat Commun 15:1551. The file stays under its owners' terms.
download:
  url: https://raw.githubusercontent.com/andrea-poletti-unibo/1q-13_paper/27b9f24bb5cb2cc05a9108a38c1e82f975b41ea4/data/GISTIC_run175814_CoMMpass/jointsize50.broad_values_by_arm.txt
  sha256: c33efd34d8fd578616f8d73208d1306aceb66dd9d7a0205f5466ee62afade86a
