\LoadClass{article}\def\size@{big}\input{house\size@.clo}
