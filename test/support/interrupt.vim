" Description: Stands still at a step until CTRL-C comes. See interrupt.ts.

let g:steps = {}
let s:target = {}

nnoremap <silent> <C-^> <Cmd>call writefile(['awake'], g:outcome)<CR>
inoremap <silent> <C-^> <Cmd>call writefile(['awake'], g:outcome)<CR>

function! StopAt(step, nth) abort
    let s:target = {'step': a:step, 'left': a:nth}
endfunction

function! Pass() abort
    if !empty(s:target)
        let s:target = {}
        call writefile(['passed'], g:outcome)
    endif
endfunction

function! Step(step) abort
    let g:steps[a:step] = 1

    if !empty(s:target) && stridx(a:step, s:target.step) == 0
        let s:target.left -= 1

        if s:target.left == 0
            let s:target = {}
            call writefile(['still'], g:outcome)

            " Unlike :sleep, this runs no callback.
            while 1
            endwhile
        endif
    endif
endfunction
