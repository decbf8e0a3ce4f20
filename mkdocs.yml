site_name: seirdocs
theme:
  name: material
  font: false
