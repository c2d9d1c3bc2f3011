"""Pinned public copies of the real data sets: where each file is served, and the SHA-256 of what is served."""

HOST = "https://raw.githubusercontent.com"
DOWNLOADS = {
    "musae-facebook-pages/facebook_edges.csv.gz": (
        "benedekrozemberczki/MUSAE/5f901232957b6c9985d750aac48cda39a4b24285/input/edges/facebook_edges.csv",
        "7c50d8f02a75cc0829577814a1fc14535164daa38d79c3612340c9e9cdbd4022",
    ),
    "musae-facebook-pages/facebook_target.csv.gz": (
        "benedekrozemberczki/MUSAE/5f901232957b6c9985d750aac48cda39a4b24285/input/target/facebook_target.csv",
        "7bd96eafea3c2ca40f44bfa9e73642194696c21e38c7b29ed409c32ad14075cd",
    ),
    "marvel/marvel-bimodal-edges.csv.gz": (
        "melaniewalsh/sample-social-network-datasets/26249c33801b445b625ef85b1706854ff45aa1a3/"
        "sample-datasets/marvel/bimodal/marvel-bimodal-edges.csv",
        "a5e9e38e67f386f7ece299d6cbef603d2929e32ae933912f0d01d779dc8597e8",
    ),
    "football/football.gml": (
        "vlivashkin/community-graphs/e282fe406e8b0c7b09a1d0c59af95632b8757b31/raw_graphs/football/football.gml",
        "48bc58e19bf674cc9064e60fe7128f0b95a908e684fed575178f1388ac34e949",
    ),
    "polbooks/polbooks.gml": (
        "vlivashkin/community-graphs/e282fe406e8b0c7b09a1d0c59af95632b8757b31/raw_graphs/polbooks/polbooks.gml",
        "29e2439036fa4e13b478a9d4ceda78b5ab4d4d8252882a7f2b6036b028e34848",
    ),
    "com-dblp/com-dblp.ungraph.txt.gz": (
        "yzhang1918/kdd2020seal/7441438e5f81d78dc5bae5a965eb994ace7d09b8/"
        "preprocessing/raw_data/dblp/com-dblp.ungraph.txt.gz",
        "9eb0bd30312ddd04e2624f7c36c0983a2e99b116f0385be5a7fce6d6170f4cb3",
    ),
    "com-dblp/com-dblp.top5000.cmty.txt.gz": (
        "yzhang1918/kdd2020seal/7441438e5f81d78dc5bae5a965eb994ace7d09b8/"
        "preprocessing/raw_data/dblp/com-dblp.top5000.cmty.txt.gz",
        "6b23675b3c0ef35c7ba2520e967d3dba3a7cec771ae16a2ef6a95426efb30b7a",
    ),
    "twitter-us-politicians/dict.csv": (
        "PatriciaXiao/TIMME/11a181a8e33a5509b1c35a021a72cebfcb2ddfeb/data/PureP/dict.csv",
        "0f6d83373f7cbb70c6a4be52c6b1466462862e57ecf45dc6b473a37bbe537020",
    ),
    "twitter-us-politicians/P_20_50/friend_list.csv.gz": (
        "PatriciaXiao/TIMME/11a181a8e33a5509b1c35a021a72cebfcb2ddfeb/data/P_20_50/friend_list.csv",
        "ce329bf6c012f2054b190fc5e2ed8789ff5b2a583bf3397d988634996dd89583",
    ),
    "renren/2/link": (
        "hupili/2C-Web-Research/c3a083c22dc078b11cd13e36deae64db90ed75db/visualization/o2_level1/link",
        "419bb19779f8484e73a170fef6bcf0fcfa7177ebb4e2975ffdeec0b2e6062c63",
    ),
    "renren/2/node": (
        "hupili/2C-Web-Research/c3a083c22dc078b11cd13e36deae64db90ed75db/data/raw/2/node",
        "ea21a97031b02393947124391d5edf920ea5b561906b1e5e2691832ca8ba9b38",
    ),
    "renren/2/rootid": (
        "hupili/2C-Web-Research/c3a083c22dc078b11cd13e36deae64db90ed75db/data/raw/2/rootid",
        "1a05ca6fecf04ab69e4c3b282415995d068f57910fea2b324e95fa1c70dda153",
    ),
}
