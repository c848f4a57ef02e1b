" Description: Stands still at a step until CTRL-C comes, or fails there. See interrupt.ts.

let g:steps = {}
let s:target = {}
let s:failing_step = ''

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

" Writes the buffer while a step gives an error. The outcome is what gets out of :write.
function! WriteWithFailure(step) abort
    let [g:steps, l:escaped, s:failing_step] = [{}, 'nothing', a:step]

    try
        silent write
    catch
        let l:escaped = v:exception
    endtry

    let [g:steps_of_write, s:failing_step] = [keys(g:steps), '']
    call writefile([l:escaped], g:outcome)
endfunction

function! Step(step) abort
    let g:steps[a:step] = 1

    if a:step is# s:failing_step
        call NoSuchFunction()
    endif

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
