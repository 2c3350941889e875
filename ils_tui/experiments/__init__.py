"""Experiments on random instances: the generator, studies of rules, and the hunt."""
