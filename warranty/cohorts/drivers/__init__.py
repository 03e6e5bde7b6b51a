"""Which plant, supplier or lot makes more claims than the others: see docs/drivers.md."""
