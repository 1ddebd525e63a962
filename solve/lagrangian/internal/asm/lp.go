package main

// lpKernels generates the functions of ../lp/kernel.go.
func (v isa) lpKernels() {
	v.function("stepSites", v.stepSites)
	v.function("stepCustomers", v.stepCustomers)
	v.function("stepCuts", v.stepCuts)
	v.function("stepLimits", v.stepLimits)
}

func (v isa) stepSites() {
	theta, sum, slope := v.broadcast(field(layoutTheta)), v.zero(), v.zero()
	v.eachSite(func(site, price, _ address) {
		reduced := v.add(v.add(theta, price), site.Offset(siteCost))
		v.store(reduced, price)
		step := v.load(site.Offset(siteStep))
		x := v.mulSub(v.load(site.Offset(siteX)), step, reduced)
		clipped := v.clip(x)
		v.addTo(sum, clipped)
		v.addTo(slope, v.where(x, equal, clipped, step))
	})
	open, steepness := v.total(sum), v.max(v.total(slope), v.broadcast(field(layoutMinSlope)))
	toReach := func(count int) vector { return v.div(v.sub(open, v.broadcast(field(count))), steepness) }
	shift := v.min(v.max(toReach(layoutMaxOpen), v.sub(v.fixed(0), theta)), toReach(layoutMinOpen))
	v.storeFirstLane(v.add(theta, shift), field(layoutTheta))

	v.eachSite(func(site, price, ahead address) {
		v.descend(site.Offset(siteX), ahead, v.mul(v.add(shift, price), site.Offset(siteStep)))
		v.store(v.zero(), price)
	})
}

// eachSite visits every vector of sites.
func (v isa) eachSite(body func(site, price, ahead address)) {
	site, price, ahead := v.base(layoutSites), v.base(layoutPrice), v.base(layoutAhead)
	v.repeat(length(layoutSites), func() {
		v.eachPart(func(part int) { body(site.Offset(part), price.Offset(part), ahead.Offset(part)) })
		v.advance(site, siteSize)
		v.advance(price, vectorSize)
		v.advance(ahead, vectorSize)
	})
}

func (v isa) stepCustomers() {
	block, ahead := v.base(layoutCustomers), v.base(layoutAhead)
	row, value, charge := v.base(layoutRows), v.base(layoutValue), v.base(layoutCharge)
	v.repeat(length(layoutCustomers), func() {
		height := block.Offset(customerHeight)
		v.skip(row, height, rowSize)
		v.skip(value, height, portSize)
		v.skip(charge, height, portSize)

		paid := v.parts(func(part int) vector { return v.load(block.Offset(customerU + part)) })
		v.repeat(height, func() {
			v.advance(row, -rowSize)
			v.advance(value, -portSize)
			v.advance(charge, -portSize)
			v.eachPart(func(part int) {
				v.lowerY(row.Offset(part), value.Offset(part), charge.Offset(part), paid[part])
			})
		})

		minusZ := v.parts(func(int) vector { return v.zero() })
		v.repeat(height, func() {
			v.prefetchItem(row, height, rowSize)
			v.prefetchItem(value, height, portSize)
			v.prefetchItem(charge, height, portSize)
			v.eachPart(func(part int) {
				v.raiseWV(row.Offset(part), value.Offset(part), ahead, minusZ[part])
			})
			v.advance(row, rowSize)
			v.advance(value, portSize)
			v.advance(charge, portSize)
		})

		v.eachPart(func(part int) {
			c := block.Offset(part)
			u := v.mulAdd(v.load(c.Offset(customerU)), v.add(minusZ[part], constant(1)), c.Offset(customerStep))
			v.store(v.min(u, c.Offset(customerFallback)), c.Offset(customerU))
		})
		v.advance(block, customerSize)
	})
	v.sumPrices()
}

// prefetchItem asks for the item that lies count items past the cursor. The
// processor does not foresee a pass that runs backward through each block.
func (v isa) prefetchItem(cursor, count address, size int) {
	next := v.fork(cursor)
	v.skip(next, count, size)
	for line := 0; line < size; line += vectorSize {
		v.prefetch(next.Offset(line))
	}
}

// sumPrices runs apart from the pass that computes its terms: mixed into that
// vector code, these scalar additions made a step 40% slower.
func (v isa) sumPrices() {
	row, price := v.base(layoutRows), v.base(layoutPrice)
	v.repeat(length(layoutRows), func() {
		v.scatterAdd(price, row.Offset(rowSite), row.Offset(rowNet))
		v.advance(row, rowSize)
	})
}

// lowerY is the body of the backward pass.
func (v isa) lowerY(row, value, charge address, paid vector) {
	v.addTo(paid, v.add(v.load(row.Offset(rowV)), charge.Offset(portZ)))
	cost := v.add(v.add(v.load(row.Offset(rowCost)), row.Offset(rowW)), charge.Offset(portY))
	v.descend(row.Offset(rowY), value.Offset(portY), v.mul(v.sub(cost, paid), row.Offset(rowStepY)))
	zero := v.fixed(0)
	v.store(zero, charge.Offset(portY))
	v.store(zero, charge.Offset(portZ))
}

// raiseWV is the body of the forward pass.
func (v isa) raiseWV(row, value, ahead address, minusZ vector) {
	x, y := v.gather(ahead, row.Offset(rowSite)), v.load(value.Offset(portY))
	v.subFrom(minusZ, y)
	v.store(minusZ, value.Offset(portZ))
	newW := v.ascend(row.Offset(rowW), row.Offset(rowStepW), v.sub(y, x))
	newV := v.ascend(row.Offset(rowV), row.Offset(rowStepV), v.add(x, minusZ))
	v.store(v.sub(newV, newW), row.Offset(rowNet))
}

func (v isa) stepCuts() {
	block, terms := v.base(layoutCuts), v.base(layoutTerms)
	value, charge := v.base(layoutValue), v.base(layoutCharge)
	v.repeat(length(layoutCuts), func() {
		height := block.Offset(cutHeight)
		violation := v.parts(func(int) vector { return v.zero() })
		v.repeat(height, func() {
			v.eachPart(func(part int) { v.addTo(violation[part], v.gather(value, terms.Offset(part))) })
			v.advance(terms, vectorSize)
		})
		v.eachPart(func(part int) {
			v.ascend(block.Offset(cutL+part), block.Offset(cutStep+part), violation[part])
		})
		v.advance(block, cutSize)
	})
	// A pass of its own, so that value and charge do not compete for the cache.
	block, terms = v.base(layoutCuts), v.base(layoutTerms)
	v.repeat(length(layoutCuts), func() {
		v.repeat(block.Offset(cutHeight), func() {
			v.scatterAdd(charge, terms, block.Offset(cutL))
			v.advance(terms, vectorSize)
		})
		v.advance(block, cutSize)
	})
}

func (v isa) stepLimits() {
	block, product := v.base(layoutLimits), v.base(layoutProducts)
	value, charge := v.base(layoutValue), v.base(layoutCharge)
	scratch := v.scratch()
	v.repeat(length(layoutLimits), func() {
		height, again := block.Offset(limitHeight), v.fork(product)
		violation := v.parts(func(part int) vector { return v.sub(v.fixed(0), block.Offset(limitLimit+part)) })
		v.repeat(height, func() {
			v.eachPart(func(part int) {
				v.mulAdd(violation[part], v.gather(value, product.Offset(productAt+part)), product.Offset(productFactor+part))
			})
			v.advance(product, productSize)
		})
		l := v.parts(func(part int) vector {
			return v.ascend(block.Offset(limitL+part), block.Offset(limitStep+part), violation[part])
		})
		v.repeat(height, func() {
			v.eachPart(func(part int) { v.store(v.mul(l[part], again.Offset(productFactor+part)), scratch.Offset(part)) })
			v.scatterAdd(charge, again.Offset(productAt), scratch)
			v.advance(again, productSize)
		})
		v.advance(block, limitSize)
	})
}

// descend moves the variable at x, and stores its extrapolated value at ahead.
func (v isa) descend(x, ahead address, step vector) {
	old := v.load(x)
	moved := v.clip(v.sub(old, step))
	v.store(v.add(moved, v.sub(moved, old)), ahead)
	v.store(v.clip(v.mulSub(old, step, constant(relaxation))), x)
}

// ascend moves the multiplier at l and returns its new value.
func (v isa) ascend(l, step address, violation vector) vector {
	moved := v.max(v.mulAdd(v.load(l), violation, step), constant(0))
	v.store(moved, l)
	return moved
}
