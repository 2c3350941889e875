"""The making of an instance, and of its YAML text, from the tables that were read.

`instance_builder` makes the jobs and the processors, and `products` adds the products. `setups`
adds changeovers between families, and `changes` those between the products' attributes. `running`
marks the orders that are under way. `yaml_text` writes the result.
"""
