package main

// batchKernels generates the functions of ../batch/kernel.go.
func (v isa) batchKernels() {
	v.function("stepCustomers", v.batchCustomers)
	v.function("stepSites", func() { v.eachPart(v.batchSites) })
}

func (v isa) batchCustomers() {
	customer, sites := v.base(batchCustomers), v.base(batchSites)
	entries, states := v.base(batchEntries), v.base(batchStates)
	zero := func(int) vector { return v.zero() }
	total, norm := v.parts(zero), v.parts(zero)
	momentum := v.fixed(batchMomentum)
	v.repeat(length(batchCustomers), func() {
		count := customer.Offset(batchCustomerEntries)
		v.eachPart(func(part int) {
			eachEntry := func(body func(cost vector, site, state address)) {
				entry, state := v.fork(entries), v.fork(states.Offset(part))
				v.repeat(count, func() {
					site := v.item(sites, entry.Offset(batchEntrySite), batchSiteSize)
					body(v.broadcast(entry.Offset(batchEntryCost)), site.Offset(part), state)
					v.advance(entry, batchEntrySize)
					v.advance(state, batchStateSize)
				})
			}

			u := customer.Offset(batchCustomerU + part)
			unpaid, later := v.load(u), v.sub(v.fixed(0), constant(1))
			eachEntry(func(cost vector, site, state address) {
				taken := v.where(cost, less, unpaid, site.Offset(batchSitePick))
				v.addTo(later, v.average(state.Offset(batchStateY), taken, momentum))
				v.subFrom(unpaid, state.Offset(batchStateV))
			})

			scale := v.broadcast(customer.Offset(batchCustomerScale))
			step, squares, none := v.mul(scale, field(batchStep+part)), v.mul(later, later), v.fixed(0)
			unpaid = v.mulSub(v.load(u), step, later)
			v.store(unpaid, u)
			eachEntry(func(cost vector, site, state address) {
				v.subFrom(later, state.Offset(batchStateY))
				violation := v.add(later, site.Offset(batchSiteX))
				multiplier := v.max(v.mulAdd(v.load(state.Offset(batchStateV)), step, violation), none)
				v.store(multiplier, state.Offset(batchStateV))
				v.mulAdd(squares, violation, v.where(none, less, multiplier, violation))
				price := v.add(v.min(v.sub(cost, unpaid), none), multiplier)
				v.store(v.add(price, site.Offset(batchSitePrice)), site.Offset(batchSitePrice))
				v.subFrom(unpaid, multiplier)
			})
			v.addTo(total[part], unpaid)
			v.mulAdd(norm[part], scale, squares)
		})
		v.skip(entries, count, batchEntrySize)
		v.skip(states, count, batchStateSize)
		v.advance(customer, batchCustomerSize)
	})
	v.eachPart(func(part int) {
		v.store(total[part], field(batchEstimate+part))
		v.store(norm[part], field(batchNorm+part))
	})
}

// average moves the moving average at mean toward the sample, and returns it.
func (v isa) average(mean address, sample, momentum vector) vector {
	old := v.load(mean)
	moved := v.mulAdd(old, momentum, v.sub(v.add(sample, constant(batchTrace)), old))
	v.store(moved, mean)
	return moved
}

func (v isa) batchSites(part int) {
	each := func(slice, size int, body func(item address)) {
		item := v.base(slice)
		v.repeat(length(slice), func() {
			body(item.Offset(part))
			v.advance(item, size)
		})
	}
	biased := func(site address) vector {
		return v.add(v.load(site.Offset(batchSitePrice)), site.Offset(batchSiteBias))
	}

	threshold := v.load(constant(2 * batchFar))
	each(batchCheapest, vectorSize, func(slot address) { v.store(threshold, slot) })
	each(batchSites, batchSiteSize, func(site address) {
		price := biased(site)
		each(batchCheapest, vectorSize, func(slot address) {
			held := v.load(slot)
			v.compute(minimum, threshold, price, held) // the last slot's stays
			v.store(threshold, slot)
			v.compute(maximum, price, price, held)
		})
	})

	estimate, momentum := v.load(field(batchEstimate+part)), v.fixed(batchMomentum)
	each(batchSites, batchSiteSize, func(site address) {
		pick := v.where(biased(site), atMost, threshold, constant(1))
		v.store(pick, site.Offset(batchSitePick))
		v.mulSub(estimate, pick, v.sub(threshold, site.Offset(batchSitePrice)))
		shut := v.min(v.max(v.fixed(0), site.Offset(batchSiteBias)), constant(1))
		v.average(site.Offset(batchSiteX), v.sub(pick, shut), momentum)
		v.store(v.broadcast(site.Offset(batchSiteCost-part)), site.Offset(batchSitePrice))
	})
	each(batchCheapest, vectorSize, func(address) { v.addTo(estimate, threshold) })

	v.store(estimate, field(batchEstimate+part))
	best := v.max(estimate, field(batchBest+part))
	v.store(best, field(batchBest+part))
	distance := v.mul(v.sub(v.broadcast(field(batchTarget)), v.max(best, v.broadcast(field(batchFrom)))), constant(batchPace))
	step := v.div(distance, v.add(v.broadcast(field(batchMinNorm)), field(batchNorm+part)))
	v.store(v.where(estimate, atMost, v.broadcast(field(batchEnough)), step), field(batchStep+part))
}
