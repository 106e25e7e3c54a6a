"""One small file in each format. Those that hold an alignment hold the same one."""

ROWS = {"one": "GGGAAA-CCCAU", "two": "GGCAAAUGCCAU"}

ALIGNMENTS = {
    "stockholm": (
        "# STOCKHOLM 1.0\n#=GF AU Müller\n#=GS one DE first row\n\none GGGAAA\n#=GR one PP 999888\ntwo GGCAAA\n"
        "#=GC SS_cons <<<...\n\none -CCCAU\n#=GR one PP .77766\ntwo UGCCAU\n#=GC SS_cons .>>>..\n//\n"
    ),
    "fasta": ">one Müller's row\nGGGAAA\n-CCCAU\n>two\nGGCAAA\nUGCCAU\n",
    "dot-bracket": ">one\nGGGAAA-CCCAU\n(((....))).. ( -1.20)\n>two\nGGCAAAUGCCAU\n.((....))...\n",
    "clustal": "CLUSTAL W\n\none GGGAAA 6\ntwo GGCAAA 6\n    ** ***\n\none -CCCAU 11\ntwo UGCCAU 12\n      ****\n",
    "locarna": "CLUSTAL W\n\none GGGAAA-CCCAU\ntwo GGCAAAUGCCAU\n#A1 ...A........\n#S  (((....)))..\n",
    "phylip": " 2 12\none       GGGAAA\ntwo       GGCAAA\n\n-CCCAU\nUGCCAU\n",
    "nexus": (
        "#NEXUS\n[it's [nested]]\nbegin data;\ndimensions ntax=2 nchar=12;\n"
        "format datatype=rna gap=* matchchar=. interleave;\nmatrix\none GGGAAA\n'two' ..C...\n\n"
        "one *CCCAU\ntwo UG.... [note]\n;\nend;\n"
    ),
    "msf": (
        " x.msf  MSF: 12  Type: N  Check: 0 ..\n\n Name: one  Len: 12  Check: 0  Weight: 1.00\n"
        " Name: two  Len: 12  Check: 0  Weight: 1.00\n\n//\n\none  GGGAAA.CCC AU\ntwo  GGCAAAUGCC AU\n\n"
    ),
    "pp": "#PP 2.0\n  remark\none GGGAAA-CCCAU\ntwo GGCAAAUGCCAU\n#END\n#SECTION BASEPAIRS\n1 10 0.8\n2 7 0.1\n#END\n",
    "table": 'name,sequence,organism\none,GGGAAA-CCCAU,"Müller, 1999"\ntwo,GGCAAAUGCCAU,\n',
}

# Each holds the sequence GGAAACC.
SEQUENCES = {
    "genbank": (
        "LOCUS       X00001                     7 bp    RNA     linear   SYN 01-JAN-2020\nDEFINITION  A hairpin.\n"
        "ACCESSION   X00001\nVERSION     X00001.1\nORIGIN\n        1 ggaaacc\n//\n"
    ),
    "embl": (
        "ID   X00001; SV 1; linear; RNA; STD; SYN; 7 BP.\nAC   X00001;\nDE   A hairpin\n"
        f"SQ   Sequence 7 BP;\n     ggaaacc{'7':>68}\n//\n"
    ),
    "ct": "7 dG = -1.2 hairpin\n"
    + "".join(f"{i} {b} {i - 1} {i + 1} {p} {i}\n" for i, b, p in zip(range(1, 8), "GGAAACC", "7600021", strict=True)),
    "bpseq": "Filename: hairpin.bpseq\n1 G 7\n2 G 6\n3 A 0\n4 A 0\n5 A 0\n6 C 2\n7 C 1\n",
    "dot-plot": (
        "%!PS-Adobe-3.0\n/ubox { pop } bind def\n/sequence { (\\\nGGAA\\\nACC\\\n) } def\n"
        "% i j sqrt(p) ubox\n1 7 0.9 ubox\n2 6 0.5 ubox\n1 7 0.95 lbox\nshowpage\n"
    ),
    "seq": "; a comment\nhairpin\nGGAA\nACC1\n",
    "trnascan": (
        "chr1.trna1 (11-17)\tLength: 7 bp\nType: Phe\tAnticodon: AAA at 3-5 (13-15)\tScore: 1.5\n         *\n"
        "Seq: GGAAACC\nStr: >>...<<\n"
    ),
    "bprna": (
        '#Name: hairpin\n#Length: 7\n#PageNumber: 1\nGGAAACC\n((...))\nSSHHHSS\nNNNNNNN\nS1 1..2 "GG" 6..7 "CC"\n'
    ),
    "maf": "##maf version=1\na score=1.0\ns hg38.chr1 10 7 - 100 GGAAACC\ns mm39.chr2 0 6 + 50 GG-AACC\n",
}

TREE = "((one:0.1,'two':0.2)90:0.3,three:1e-2);\n"
ALL = ALIGNMENTS | SEQUENCES | {"newick": TREE}
ALL |= {
    "a2m": ">one\nGGGAAA.CCCAU\n>two\nGGCAAAuGCC-U\n",
    "a3m": ">one\nGGGAAACCCAU\n>two\nGGCAAAuGCC-U\n",
    "alifold": "2 sequence; length of alignment 7\nalifold output\n 1 7 0 99.0% 0.1 GC:2\n((...))\n",
}
# Texts that are read as FASTA or dot-bracket, each by rules of its own.
VARIANTS = {
    "modified bases": '>tRNA\nGCGGAUUUALCUCAGDDGGGAG(PSU)GC7UC?UG"UCCA\n',
    "constraint": ">a\nGGGAAACCC\n...xxx...\n>b\nGGGAAACCC\n(((.x.))) #S\n...1..... #1\n",
    "RNAsubopt": ">a [100]\nGGGAAACCC -1.20 1.00\n((.....)) -0.50\n(((...))) -1.20\n",
    "two strands": ">a\nGGGA&ACCC\n(((.&.))) ( -1.20)\n",
    "no headers": "my tRNA\n 1 GGGAAACCCA\n11 GGGAAACCCA\n21 GG\n\nsecond\nGGGAAACCCAGGG\n",
}
