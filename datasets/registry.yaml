# `digest` is of the parsed content, so line ends, comments and packing may differ between copies.
# `url` is one address or a list, tried in order. Of a zip archive, the member named by `file` is kept.
# `tails` are the degrees at ranks 1, 2, 4, … and n, from which --stand-in draws a similar graph.

eu-email:
  title: Eu-Email
  kind: graph
  file: email-Eu-core.txt.gz
  url: https://snap.stanford.edu/data/email-Eu-core.txt.gz
  size: {n: 1005, m: 25571}
  credit: Leskovec, Kleinberg and Faloutsos 2007; Yin, Benson, Leskovec and Gleich 2017 (SNAP)
  digest: 619be747be3b8387fffc135fdef8b433f868d6a4a604611c2a7d0e321e9829f7
  tails:
    out: [334, 227, 204, 160, 129, 113, 79, 56, 35, 15, 0]
    in: [212, 179, 157, 139, 118, 97, 74, 52, 36, 17, 0]

protein:
  title: Protein
  kind: graph
  file: protein.txt
  url: https://raw.githubusercontent.com/yz24/evo-SMC/d48b11c32f08790131249e9394d1e84bac625e8d/datasets/graphs/protein.txt
  size: {n: 1706, m: 6206}
  credit: Stelzl et al. 2005
  digest: cd6d9f45d9017fba7a63c661e14e7cbd30cf379831df4722815724ef027facec
  tails:
    out: [95, 72, 66, 55, 40, 25, 16, 9, 5, 3, 1, 0]
    in: [94, 71, 66, 53, 40, 24, 15, 9, 5, 3, 1, 0]

gnutella08:
  title: Gnutella08
  kind: graph
  file: p2p-Gnutella08.txt.gz
  url: https://snap.stanford.edu/data/p2p-Gnutella08.txt.gz
  size: {n: 6301, m: 20777}
  credit: Ripeanu, Foster and Iamnitchi 2002; Leskovec, Kleinberg and Faloutsos 2007 (SNAP)
  digest: 448bfe2c0494d0740ef05adb350b6892bbf2536a2ca6a1594747a70e1d0b17b2
  tails:
    out: [48, 47, 41, 28, 17, 10, 10, 10, 10, 10, 10, 5, 0, 0]
    in: [91, 87, 85, 81, 73, 66, 23, 12, 9, 6, 5, 3, 1, 0]

gnutella31:
  title: Gnutella31
  kind: graph
  file: p2p-Gnutella31.txt.gz
  url: https://snap.stanford.edu/data/p2p-Gnutella31.txt.gz
  size: {n: 62586, m: 147892}
  credit: Ripeanu, Foster and Iamnitchi 2002; Leskovec, Kleinberg and Faloutsos 2007 (SNAP)
  digest: 6ae68182f753882d7c7443a682a600527c01c5dc1563ced6c46d73b4f11b5808
  tails:
    out: [78, 73, 57, 45, 43, 36, 31, 24, 15, 10, 10, 10, 10, 10, 1, 0, 0]
    in: [68, 45, 42, 34, 31, 27, 24, 21, 18, 15, 12, 9, 6, 4, 2, 1, 0]

nethept:
  title: NetHEPT
  kind: graph
  file: NetHEPT.txt
  url: https://raw.githubusercontent.com/Wang-GY/IMP/ec3a36a6d255515df13563f13a6e8dda2e89765c/NetHEPT.txt
  read: {undirected: true}
  size: {n: 15233, m: 62774}
  credit: Chen, Wang and Yang 2009
  digest: 6a42e8144fc9f01b079adde01c6aec3b83316f674b2773d7b768c75e3ac481f7
  tails:
    out: [64, 61, 53, 52, 47, 41, 34, 29, 23, 17, 11, 7, 4, 2, 1]
    in: [64, 61, 53, 52, 47, 41, 34, 29, 23, 17, 11, 7, 4, 2, 1]

housing:
  title: Housing
  kind: matrix
  file: housing.data
  url: https://archive.ics.uci.edu/ml/machine-learning-databases/housing/housing.data
  built_in: housing.csv
  size: {n: 506, d: 14}
  credit: >-
    Harrison and Rubinfeld 1978. Its column B rests on a racist assumption, for which scikit-learn withdrew the set;
    it is here only as the paper's benchmark matrix
  digest: f9b471c1b919f8288072658c9d6fd8889d2fc4407ddaaab11576aba7d50f556b

segment:
  title: Segment
  kind: matrix
  file: segment.dat
  url:
    - https://archive.ics.uci.edu/static/public/147/statlog+image+segmentation.zip
    - https://archive.ics.uci.edu/ml/machine-learning-databases/statlog/segment/segment.dat
  read: {drop: [20]}  # the class
  size: {n: 2310, d: 19}
  credit: UCI Statlog (Image Segmentation), Vision Group, University of Massachusetts
  digest: aa6791882c150cb77414a5f987a507edf6d844969f047d95518c67281f587fd3

tiny-hubs:
  title: Tiny hubs
  kind: graph
  file: tiny-hubs.txt
  built_in: tiny-hubs.txt
  size: {n: 12, m: 18}
  credit: made up for ruwsm
  digest: 6149e5bd2c3f0bd06b9f30b66ff582ba350976240aa27c04a6018ca8c3579044

tiny-bridge:
  title: Tiny bridge
  kind: graph
  file: tiny-bridge.txt
  built_in: tiny-bridge.txt
  size: {n: 10, m: 30}
  credit: made up for ruwsm
  digest: 457478ce05bae7acec5915e3ed02c3dd1580226e99cc02a66c291c6776d5bb6d
