package proof

import (
	"context"
	"errors"
	"io"

	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/verify/proof/internal/steps"
	"github.com/pupgen/pupgen/verify/proof/internal/veripb"
)

// A Translation says what VeriPB will make of the files from [WriteVeriPB].
type Translation struct {
	Verdict string // the line that it prints if it agrees
	Meaning string // what that line shows of the instance, in sentences
}

// WriteVeriPB writes the instance as a model in OPB, and the proof as a derivation
// that VeriPB 3 checks against that model. It reads the proof once more, and needs
// the result that [Check] gave for the same instance and proof.
func WriteVeriPB(ctx context.Context, in *pup.Instance, r io.Reader, checked Result, model, derivation io.Writer) (Translation, error) {
	if in.Minimizes() != pup.TotalCost {
		return Translation{}, errors.New("only proofs about the cost can be translated; to have VeriPB check a limit, " +
			"state the next lower one as a rule, and translate the proof that there is no plan")
	}
	if !checked.Valid || len(checked.outline.Counts) != in.NumSites()+1 {
		return Translation{}, errors.New("only a proof that was checked and holds can be translated")
	}
	if !in.HasOnly(pup.BasicRules | pup.CapacityRule | pup.SideRules) {
		return Translation{}, pup.ErrOtherRule
	}
	const bytesForAPair = 128
	if err := in.CheckRoom("a model for VeriPB", bytesForAPair); err != nil {
		return Translation{}, err
	}
	room, err := newRoom(in, 1, bytesForAPair*int64(in.NumPairs()))
	if err != nil {
		return Translation{}, err
	}
	file, err := steps.NewReader(r, in)
	if err != nil {
		return Translation{}, err
	}
	defer file.Close()
	verdict, meaning, err := veripb.Translate(ctx, in, file, checked.outline, room.admit, model, derivation)
	return Translation{verdict, meaning}, err
}
