package solution

func (r *reader) checkWhole() error {
	for c := range r.values {
		if c.stem == stemX {
			return nil
		}
	}
	return r.cutOff("any column x_J")
}
