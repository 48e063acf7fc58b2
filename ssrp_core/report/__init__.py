"""From a plan to maps, charts and tables. The pages draw these."""
