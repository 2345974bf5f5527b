"""Association schemes, automorphisms, and the reasons for multiplicities."""
